//! All of a language's rules for its students, as a page and as LaTeX.

use maud::html;

use super::page::page;
use super::typeset;
use crate::language::Language;
use crate::language::notation::{Figure, Line, Notation, Piece};
use crate::logic::rules::{ClauseId, Direction, Origin, PredicateId};

const LEGEND: &str = "A rule says that what is below its line holds if everything above the line does. Names in italics stand \
                      for any phrase, type or environment. G ⊢ E : T says that in the environment G, the phrase E has the type T.";

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath, amssymb, graphicx}
\setlength{\parindent}{0pt}
% A rule, made smaller if it is wider than the page: its name, its rows of premises, and its conclusion.
\newcommand{\inference}[3]{\sbox0{$\dfrac{\begin{array}{@{}c@{}}#2\end{array}}{\text{#3}}$\enspace\textsc{\small #1}}%
  \ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi\hskip 3em plus 1fil\relax}
";
/// Premises share a row while they have no more characters than this.
const ROW_WIDTH: usize = 80;

pub struct Handout<'a> {
    notation: Notation<'a>,
    /// Each heading, with the clauses of each of its predicates.
    parts: [(&'static str, Vec<Vec<ClauseId>>); 2],
}

impl<'a> Handout<'a> {
    pub fn new(language: &'a Language) -> Handout<'a> {
        let rules = &language.engine.rules;
        let mut predicates = rules.reachable([rules.program()], Direction::Checking);
        predicates.retain(|&id| rules.predicates[id].origin == Origin::Language || rules.given.contains(&id));
        let clauses =
            |id: PredicateId| rules.clauses(id).filter(|(_, it)| !it.is_disabled()).map(|(id, _)| id).collect();
        let has_rules =
            |own: &Vec<ClauseId>| own.iter().any(|&id| rules.clause(id).is_rule || id.predicate == rules.program());
        let (typing, helpers) = predicates.into_iter().map(clauses).partition(has_rules);
        Handout {
            notation: Notation::new(language),
            parts: [("Typing rules", typing), ("Definitions that the rules use", helpers)],
        }
    }

    fn title(&self) -> String {
        format!("The typing rules of {}", self.notation.language.files.name)
    }

    fn parts(&self) -> impl Iterator<Item = &(&'static str, Vec<Vec<ClauseId>>)> {
        self.parts.iter().filter(|(_, predicates)| !predicates.is_empty())
    }

    pub fn page(&self, shows_prolog: bool) -> String {
        let content = html! {
            p.muted { (LEGEND) }
            @for (heading, predicates) in self.parts() {
                h2 { (heading) }
                @for clauses in predicates { div.rules { @for &clause in clauses { div {
                    (typeset::figure(&self.notation.figure(clause), None))
                    @if shows_prolog { (typeset::source(&self.notation, clause)) }
                } } } }
            }
        };
        page(&self.title(), content)
    }

    pub fn latex(&self) -> String {
        let mut text =
            format!("{PREAMBLE}\\begin{{document}}\n\\section*{{{}}}\n{}\n", escaped(&self.title()), escaped(LEGEND));
        for (heading, predicates) in self.parts() {
            text += &format!("\n\\subsection*{{{heading}}}\n");
            for clauses in predicates {
                let figures: String = clauses.iter().map(|&clause| inference(&self.notation.figure(clause))).collect();
                text += &format!("\\begin{{center}}\\lineskip=1.5em\n{figures}\\end{{center}}\n");
            }
        }
        text + "\\end{document}\n"
    }
}

fn inference(Figure { name, premises, conclusion, remark }: &Figure) -> String {
    let (mut rows, mut width) = (String::new(), 0);
    for premise in premises {
        let own = premise.to_string().chars().count();
        let is_new_row = width + own > ROW_WIDTH;
        rows += if width == 0 {
            ""
        } else if is_new_row {
            "\\\\\n  "
        } else {
            "\\qquad "
        };
        rows += &format!("\\text{{{}}}", line(premise));
        width = if is_new_row { own } else { width + own };
    }
    let remark = remark.as_ref().map(|remark| format!("\\par{{\\small {}}}\\par\n", line(remark))).unwrap_or_default();
    format!("\\inference{{{}}}{{{rows}}}{{{}}}\n{remark}", escaped(name.as_str()), line(conclusion))
}

fn line(Line(pieces): &Line) -> String {
    let piece = |piece: &Piece| match piece {
        Piece::Words(text) => escaped(text),
        Piece::Code(text) => format!("\\texttt{{{}}}", escaped(text)),
        Piece::Variable(name) => format!("\\textit{{{}}}", escaped(name)),
        Piece::Index => "$_i$".to_owned(),
    };
    pieces.iter().map(piece).collect()
}

/// Text that LaTeX prints and never acts on. A character that its fonts lack is given by its code.
fn escaped(text: &str) -> String {
    const SIGNS: [(char, &str); 16] = [
        ('⊢', "vdash"),
        ('⊣', "dashv"),
        ('∅', "varnothing"),
        ('⟨', "langle"),
        ('⟩', "rangle"),
        ('≠', "neq"),
        ('≤', "leq"),
        ('≥', "geq"),
        ('…', "ldots"),
        ('→', "to"),
        ('⇒', "Rightarrow"),
        ('λ', "lambda"),
        ('∀', "forall"),
        ('×', "times"),
        ('∈', "in"),
        ('Γ', "Gamma"),
    ];
    let escape = |character: char| match character {
        _ if let Some((_, name)) = SIGNS.iter().find(|(sign, _)| *sign == character) => format!("$\\{name}$"),
        ' ' | '(' | ')' | ',' | '.' | ':' | ';' | '=' | '+' | '*' | '/' => character.to_string(),
        _ if character.is_ascii_alphanumeric() || ('\u{c0}'..='\u{ff}').contains(&character) => character.to_string(),
        _ if character.is_whitespace() => " ".to_owned(),
        _ if character.is_ascii_graphic() => format!("{{\\char{}}}", u32::from(character)),
        _ => format!("U+{:04X}", u32::from(character)),
    };
    text.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn nothing_in_a_rule_becomes_a_command() {
        assert_eq!(
            super::escaped("\\input{x}%$ ⊢ 字"),
            r"{\char92}input{\char123}x{\char125}{\char37}{\char36} $\vdash$ U+5B57"
        );
    }
}
