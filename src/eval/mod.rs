//! Scores, breakdowns and significance.
