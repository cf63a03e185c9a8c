//! Documents, cached results, settings, gold files and watching.
