fn main() -> std::process::ExitCode {
    treebank_ls::run()
}
