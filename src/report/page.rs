//! What the pages share. They load nothing and run nothing, and `maud` escapes all that is put into them.

use maud::{DOCTYPE, Markup, PreEscaped, html};

const STYLE: &str = include_str!("style.css");

pub fn page(title: &str, content: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { (title) }
                style { (PreEscaped(STYLE)) }
            }
            body { h1 { (title) } (content) }
        }
    };
    page.into_string()
}

/// A row's heading, and for each column either nothing or a heat from 0 to 1 with the cell's content.
pub type HeatRow = (Markup, Vec<Option<(f64, Markup)>>);

pub fn heat_map(columns: &[&str], rows: impl Iterator<Item = HeatRow>) -> Markup {
    html! {
        div.scroll { table.heat {
            thead { tr { td {} @for column in columns { th scope="col" { span { (column) } } } } }
            tbody { @for (heading, cells) in rows { tr {
                th scope="row" { (heading) }
                @for cell in cells { @match cell {
                    Some((heat, content)) => td style=(format!("--share: {:.2}", 0.15 + 0.55 * heat)) { (content) },
                    None => td {},
                } }
            } } }
        } }
    }
}
