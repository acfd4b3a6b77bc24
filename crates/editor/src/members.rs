//! The ready-made calculated members of cross-tabs.

use beryl_formula::spelling::literal;
use beryl_model::{CalculatedMember, Formula, Way};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combination {
    Sum,
    Difference,
    Product,
    Quotient,
}

impl Combination {
    pub const LABELLED: [(Combination, &str); 4] = [
        (Combination::Difference, "Difference"),
        (Combination::Sum, "Sum"),
        (Combination::Product, "Product"),
        (Combination::Quotient, "Quotient"),
    ];
}

/// Each of the two is an outermost group's name, and its value as a formula. The member follows the
/// later of them, and is left out where either is missing.
pub fn calculated_member(
    among: Way,
    how: Combination,
    [first, second]: [(String, String); 2],
) -> CalculatedMember {
    let word = if among == Way::Rows { "Row" } else { "Column" };
    let [a, b] = [&first.1, &second.1].map(|value| format!("Get{word}PathIndexOf({value})"));
    let [x, y] = [&a, &b].map(|line| match among {
        Way::Rows => format!("GridValueAt({line}, CurrentColumnIndex, CurrentSummaryIndex)"),
        Way::Columns => format!("GridValueAt(CurrentRowIndex, {line}, CurrentSummaryIndex)"),
    });
    let (sign, calculation) = match how {
        Combination::Sum => ("+", format!("{x}\n+ {y}")),
        Combination::Difference => ("−", format!("{x}\n- {y}")),
        Combination::Product => ("×", format!("ToNumber({x})\n* {y}")),
        Combination::Quotient => ("÷", format!("If {y} <> 0 Then\n{x}\n/ {y}")),
    };
    CalculatedMember {
        among,
        header: Formula::new(literal(&format!("{} {sign} {}", first.0, second.0).as_str().into())),
        insertion: Formula::new(format!(
            "Minimum([{a}, {b}]) >= 0\nAnd Current{word}Index = Maximum([{a}, {b}])"
        )),
        calculation: Formula::new(calculation),
        value: Formula::default(),
    }
}
