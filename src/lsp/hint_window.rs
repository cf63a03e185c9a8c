//! The lines of a long document that get hints, which follow the user.

/// The hints reach this many lines each way.
pub const REACH: u32 = 150;
/// They follow before the user, with a screen of text around, can come to their edge.
const MARGIN: u32 = 70;

/// Where the user last was in a document, and where the hints were centred if they were cut short.
#[derive(Default)]
pub struct HintWindow {
    line: u32,
    centre: Option<u32>,
}

impl HintWindow {
    pub fn line(&self) -> u32 {
        self.line
    }

    pub fn cut_around(&mut self, centre: u32) {
        self.centre = Some(centre);
    }

    /// Returns whether the hints must follow.
    pub fn move_to(&mut self, line: u32) -> bool {
        self.line = line;
        self.centre.take_if(|centre| centre.abs_diff(line) > REACH - MARGIN).is_some()
    }
}
