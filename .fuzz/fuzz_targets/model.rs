#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| treebank_ls::fuzzing::model(bytes));
