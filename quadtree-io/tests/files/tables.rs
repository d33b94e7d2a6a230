use quadtree_core::Class;
use quadtree_io::tables::{Column, Table, Unit};

fn as_csv(columns: impl IntoIterator<Item = Column>) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table.csv");
    Table::from_iter(columns).save(&path).unwrap();
    std::fs::read_to_string(path).unwrap()
}

/// How a text is written, which must be alike as a column's name and as a value.
#[track_caller]
fn assert_written_as(text: &'static str, field: &str) {
    let columns = [Column::text(text, [Some(text)]), Column::integers("n", [1])];
    assert_eq!(as_csv(columns), format!("{field},n\n{field},1\n"));
}

#[test]
fn commas_quotes_and_line_ends_are_quoted() {
    assert_written_as("plain Malmö", "plain Malmö");
    assert_written_as("a,b", r#""a,b""#);
    assert_written_as(r#"5" pipe"#, r#""5"" pipe""#);
    for text in ["a\nb", "a\rb", "a\r\nb"] {
        assert_written_as(text, &format!("\"{text}\""));
    }
}

#[test]
fn formulas_are_defused_and_numbers_are_left_alone() {
    for formula in ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "\t=1"] {
        assert_written_as(formula, &format!("'{formula}"));
    }
    assert_written_as(r#"=IF(A1,"x")"#, r#""'=IF(A1,""x"")""#);
    for harmless in ["-4.5", "+3", "-", "a=b"] {
        assert_written_as(harmless, harmless);
    }
}

#[test]
fn a_value_that_is_missing_is_an_empty_field() {
    let columns = [
        Column::classes("class", [Class::EMPTY, Class::ONE]),
        Column::numbers("share", Unit::Share, [Some(-0.5), None]),
        Column::text("name", [Some("short")]),
    ];
    assert_eq!(as_csv(columns), "class,share,name\n,-0.5,short\n1,,\n");
}
