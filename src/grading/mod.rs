//! Makes suites, reads a class's submissions, and marks them.

pub mod grade;
pub mod package;
pub mod roster;
pub mod sheet;
pub mod submissions;
pub mod suite;

/// Reads a text as each kind of file that an instructor gives. It is for fuzzing.
pub fn scan(text: &str) {
    let _ = suite::parse_weights(text);
    if let Ok(roster) = roster::Roster::parse(text) {
        let name = text.lines().next_back().unwrap_or_default();
        for layout in [submissions::Layout::Moodle, submissions::Layout::Plain] {
            roster::Register::new(&[submissions::Submission::named(name)], layout, Some(&roster));
        }
    }
    submissions::scan(text);
}
