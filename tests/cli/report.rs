use crate::support::{FIXTURE, Scratch};

const MARKUP: &str = "</pre><img/src=x/onerror=document.title=1><script>document.title=2</script>";

fn campaign() -> (Scratch, String) {
    let scratch = Scratch::new();
    scratch.write(
        "noisy.sh",
        format!("printf '%s\\033[2J\\n' '{MARKUP}'; exec {} --fault tuple_reversed \"$1\"", *FIXTURE),
    );
    let checkers = format!("--checker '<b>bold</b>=sh noisy.sh {{}}' --checker 'right={} {{}}'", *FIXTURE);
    let summary = scratch.run(&format!("inhabit fuzz simplescala {checkers} --count 60 --out out")).exits(1).stdout;
    (scratch, summary)
}

#[test]
fn what_checkers_print_and_are_called_stays_text() {
    let (scratch, summary) = campaign();
    assert!(summary.contains(MARKUP) && !summary.contains('\u{1b}'));
    let page = scratch.read("out/report.html");
    assert!(page.contains("&lt;script&gt;") && page.contains("&lt;b&gt;bold"));
    assert!(["<script", "<img", "<b>", "<link", "http://", "https://"].iter().all(|markup| !page.contains(markup)));
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_shows_the_heat_map_and_runs_nothing() {
    let (scratch, _) = campaign();
    let document = scratch.rendered("out/report.html");
    assert!(
        document.contains("<title>Findings for simplescala</title>")
            && !document.contains("<img")
            && !document.contains("<script")
    );
    assert_eq!(document.matches("<th scope=\"row\">").count(), 2);
    for finding in scratch.rows("out/findings.jsonl") {
        let id = finding["id"].as_str().unwrap();
        assert!(
            document.contains(&format!("<article id=\"{id}\">"))
                && document.contains(&format!("inhabit replay out {id}"))
        );
    }
    assert!(document.contains("<td style=\"--share: "));
}
