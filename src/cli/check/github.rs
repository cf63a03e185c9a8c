//! Findings as the workflow commands by which GitHub Actions annotates a pull request.

use crate::analysis::Level;
use crate::workspace::Listed;

pub fn render(file: &str, listed: &Listed) -> String {
    let finding = listed.finding();
    let level = match finding.level {
        Level::Error => "error",
        Level::Warning => "warning",
        _ => "notice",
    };
    let file = property(&file.replace(std::path::MAIN_SEPARATOR, "/"));
    let (line, title) = (listed.extent().start.line.number(), property(finding.code.name()));
    format!("::{level} file={file},line={line},title={title}::{}", escaped(&finding.message))
}

fn escaped(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    escaped(text).replace(':', "%3A").replace(',', "%2C")
}
