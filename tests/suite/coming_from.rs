//! Runs every row of `docs/coming-from.md`, in every tier.
//!
//! A row is ``| theirs | `code` | `line`<br>`line` | notes |``. Each table becomes one script, which
//! evaluates each row's code in a scope of its own and must print the row's lines.

use std::fmt::Write;

use super::scripts::{Case, check_all};

const PAGE: &str = include_str!("../../docs/coming-from.md");

/// It reads all its input first, since a row may replace `os.stdin`.
const DRIVER: &str = "
import os
for source in list(os.stdin) {
    print('>>>', source)
    try {
        value = eval(source, 'row', {})
        if !(value === none), print(repr(value))
    } catch Exception as e {
        print(f'{type(e)}: {e}')
    }
}
";

#[test]
fn every_row_gives_its_result() {
    let cases: Vec<_> = PAGE.split("\n## ").skip(1).map(case_for_table).collect();
    assert_eq!(cases.len(), 3, "there is a table for each of three languages");
    check_all(cases);
}

fn case_for_table(section: &str) -> Case {
    let language = section.lines().next().unwrap();
    let rows: Vec<_> = section.lines().filter(|line| line.starts_with('|')).skip(2).collect();
    assert!(!rows.is_empty(), "{language} has no rows");
    let mut source = DRIVER.to_owned();
    for row in rows {
        // A bar inside a cell follows a backslash, so it never has a space before it.
        let cells: Vec<_> = row.split(" |").map(str::trim).collect();
        let [_, code, result, _, ""] = cells[..] else { panic!("expected four cells: {row}") };
        writeln!(source, "# stdin: {0}\n# expect: >>> {0}", code_in(code)).unwrap();
        for line in result.split("<br>") {
            writeln!(source, "# expect: {}", code_in(line)).unwrap();
        }
    }
    Case::from_text(format!("docs/coming-from.md, {language}"), source)
}

fn code_in(span: &str) -> String {
    let code = span.strip_prefix('`').and_then(|rest| rest.strip_suffix('`'));
    code.unwrap_or_else(|| panic!("expected code in backticks: {span}")).replace("\\|", "|")
}
