//! Uses every item of the released library API, with its exact type, so that a break does not compile.

use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};

use arbitrary::{Arbitrary, Unstructured};
use inhabit::{Error, Kind, Language, Program, Verdict};

inhabit::fuzz_input!(Typed, "picky", WellTyped);
inhabit::fuzz_input!(pub Broken, "picky", IllTyped,);
inhabit::fuzz_input!(pub(crate) Small, String::from("picky"), Mixed, 6);
inhabit::fuzz_input!(Running, "picky", Runnable, 20,);

fn is_shareable<T: Send + Sync + Unpin + Debug + 'static>() {}
fn is_comparable<T: Clone + Eq>() {}

#[test]
fn the_types_keep_their_traits() {
    let _ = [is_shareable::<Language>, is_shareable::<Program>, is_shareable::<Kind>, is_shareable::<Verdict>];
    let _ = [is_shareable::<Error>, is_shareable::<Typed>, is_comparable::<Kind>, is_comparable::<Verdict>];
    let kind = Kind::Mixed;
    assert_eq!([kind, kind].map(|copy| format!("{copy:?}")), ["Mixed", "Mixed"]);
    let error: Box<dyn std::error::Error> = Language::load(PathBuf::from("nowhere")).unwrap_err().into();
    assert!(error.to_string().contains("nowhere"));
}

#[test]
fn a_language_checks_texts_and_makes_each_kind_of_program() -> Result<(), Error> {
    let with_max_size: fn(Language, u32) -> Language = Language::with_max_size;
    let generate: fn(&Language, Kind, &[u8]) -> Result<Program, Error> = Language::generate;
    let check: fn(&Language, &str) -> Verdict = Language::check;
    let text: fn(&Program) -> &str = Program::text;
    let is_well_typed: fn(&Program) -> bool = Program::is_well_typed;
    let [program_type, broken_rule]: [fn(&Program) -> Option<&str>; 2] = [Program::program_type, Program::broken_rule];
    let value: fn(&Program) -> Option<String> = Program::value;

    let original = Language::load(Path::new("picky"))?;
    let language = with_max_size(original.clone(), 12);
    assert_eq!(check(&original, "{+ 1 2}"), Verdict::WellTyped("Num".to_owned()));
    assert_eq!(check(&language, "{+ 1 x}"), Verdict::IllTyped);
    assert!(matches!(check(&language, "{+ 1"), Verdict::SyntaxError(cause) if cause.starts_with("1:")));
    assert!(matches!(check(&language, &"{+ 1 ".repeat(30_000)), Verdict::Unknown(cause) if cause.contains("limit")));

    for kind in [Kind::WellTyped, Kind::IllTyped, Kind::Mixed, Kind::Runnable] {
        let program = generate(&language, kind, b"some bytes of a fuzzer's")?;
        let shown: &dyn Display = &program.clone();
        assert_eq!([shown.to_string(), format!("{program:?}")], [text(&program); 2]);
        assert!(kind == Kind::Mixed || is_well_typed(&program) == (kind != Kind::IllTyped));
        assert_eq!(program_type(&program).is_some(), is_well_typed(&program));
        assert_eq!(broken_rule(&program).is_none(), is_well_typed(&program));
        assert!(kind != Kind::Runnable || value(&program).is_some());
    }
    Ok(())
}

#[test]
fn each_form_of_the_macro_makes_a_fuzzers_input() -> arbitrary::Result<()> {
    let bytes: Vec<u8> = (0..=255).cycle().take(1000).collect();
    let (typed, broken, small, running) = <(Typed, Broken, Small, Running)>::arbitrary(&mut Unstructured::new(&bytes))?;
    let program: &Program = &typed.clone();
    assert!(program.is_well_typed() && !broken.is_well_typed() && running.value().is_some());
    assert_eq!(format!("{small:?}"), small.text());
    assert!(Typed::arbitrary_take_rest(Unstructured::new(&[]))?.is_well_typed());
    Ok(())
}
