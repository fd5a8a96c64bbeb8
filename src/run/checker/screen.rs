//! A checker's output as a terminal would leave it: without colours, and without the text that was written over.

use anstyle_parse::{DefaultCharAccumulator, Params, Parser, Perform};

pub(crate) fn as_shown(output: &str) -> String {
    let output = output.strip_prefix('\u{feff}').unwrap_or(output);
    if !output.contains(|character: char| character.is_control() && !"\n\t".contains(character)) {
        return output.to_owned();
    }
    let (mut parser, mut screen) = (Parser::<DefaultCharAccumulator>::new(), Screen::default());
    screen.lines.push(String::new());
    output.bytes().for_each(|byte| parser.advance(&mut screen, byte));
    screen.lines.join("\n")
}

#[derive(Default)]
struct Screen {
    lines: Vec<String>,
    row: usize,
    /// The cursor has gone back to the start of its line. What comes next replaces the whole line, even a longer one,
    /// since the end of an old progress message is no part of an answer.
    has_returned: bool,
}

impl Screen {
    fn clear_if_returned(&mut self) {
        if std::mem::take(&mut self.has_returned) {
            self.lines[self.row].clear();
        }
    }
}

impl Perform for Screen {
    fn print(&mut self, character: char) {
        self.clear_if_returned();
        self.lines[self.row].extend((!character.is_control()).then_some(character));
    }

    fn execute(&mut self, byte: u8) {
        match byte {
            b'\t' => {
                self.clear_if_returned();
                self.lines[self.row].push('\t');
            }
            b'\x08' => _ = self.lines[self.row].pop(),
            b'\r' => self.has_returned = true,
            b'\n' => {
                (self.row, self.has_returned) = (self.row + 1, true);
                self.lines.resize(self.lines.len().max(self.row + 1), String::new());
            }
            _ => {}
        }
    }

    fn csi_dispatch(&mut self, parameters: &Params, _: &[u8], _: bool, action: u8) {
        let number = parameters.iter().next().and_then(|it| it.first().copied()).unwrap_or(0);
        match (action, number) {
            (b'A' | b'F', _) => (self.row, self.has_returned) = (self.row.saturating_sub(number.max(1).into()), true),
            (b'G', 0 | 1) | (b'D', 80..) => self.has_returned = true,
            (b'K', 0) => self.clear_if_returned(),
            (b'K', _) => self.lines[self.row].clear(),
            (b'J', 0) => {
                self.clear_if_returned();
                self.lines.truncate(self.row + 1);
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::as_shown;

    #[test]
    fn only_what_stays_on_the_screen_is_kept() {
        for (written, shown) in [
            ("\u{feff}plain\ttext\n", "plain\ttext\n"),
            ("\x1b[1;31merror\x1b[0m: caf\u{e9}\r\n", "error: caf\u{e9}\n"),
            ("0 errors so far\rok\n", "ok\n"),
            ("50%\r\x1b[K", ""),
            ("working |\x08/\x08-\x1b[2K\x1b[1Gdone", "done"),
            ("a\nerror? 1\nerror? 2\n\x1b[2A\x1b[Jb\n", "a\nb\n"),
            ("\x1b]8;;file:x\x07name\x1b]8;;\x07", "name"),
            ("\x1b[9A\x1b[9Bx", "x"),
        ] {
            assert_eq!(as_shown(written), shown, "{written:?}");
        }
    }
}
