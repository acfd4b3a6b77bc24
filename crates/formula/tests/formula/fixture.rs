//! A small report, and a host that stands on the second of its three records.

use beryl_formula::*;
use beryl_model::*;
use beryl_value::{Date, DateTime, Kind, Time, Value};

pub fn moment(year: i32, month: u32, day: u32, hour: u32, minute: u32) -> DateTime {
    DateTime {
        date: Date::from_ymd(year, month, day).unwrap(),
        time: Time::from_hms(hour, minute, 0).unwrap(),
    }
}

pub fn surroundings() -> Surroundings {
    Surroundings {
        utc_offset: 120,
        file_name: "orders.beryl".into(),
        file_created: moment(2024, 1, 8, 9, 0),
        file_modified: moment(2024, 4, 2, 16, 45),
        user_id: 7,
        user_name: "clerk".into(),
        ..Surroundings::at(moment(2024, 5, 15, 9, 30))
    }
}

pub fn basic(text: &str) -> Formula {
    Formula { syntax: Syntax::Basic, ..Formula::new(text) }
}

/// The value as a formula would spell it, or `error: ` and the message.
pub fn show(formula: &Formula) -> String {
    evaluate(formula, &surroundings())
        .map_or_else(|error| format!("error: {}", error.message), |value| spelling::literal(&value))
}

pub fn field(name: &str) -> FormulaPlace {
    FormulaPlace::Field(name.into())
}

/// Grouped by region, with the amount printed in the details as object 1. A name that ends in `()`
/// is a function's.
pub fn report(formulas: &[(&str, &str)]) -> Report {
    let fields = [
        ("Region", Kind::String),
        ("Amount", Kind::Number),
        ("Units", Kind::Number),
        ("Note", Kind::String),
        ("Discount", Kind::Number),
    ];
    let fields = fields
        .map(|(name, kind)| FieldDef {
            name: name.into(),
            kind,
            length: 0,
            decimals: 0,
            binary: false,
            unit: None,
        })
        .to_vec();
    let mut report = Report::default();
    report.tables.push(TableDef {
        name: "Orders".into(),
        source: Source::file("orders.csv"),
        fields,
    });
    report.groups.push(Group::new(FieldRef::database("Orders", "Region")));
    report.details.sections[0].objects.push(Object::new(
        Content::Field(FieldRef::database("Orders", "Amount")),
        Rect::new(0, 0, 900, 240),
    ));
    let list = ValueList::Static(vec![ListedValue {
        value: "East".into(),
        description: "The East".into(),
    }]);
    report.parameters.push(Parameter {
        default: vec!["East".into()],
        list: Some(list),
        ..Parameter::new("Region", Kind::String)
    });
    report.alerts.push(Alert { name: "Large".into(), ..Alert::default() });
    let accent =
        beryl_model::ThemeColor { name: "Accent".into(), color: beryl_model::Color(0, 128, 128) };
    report.theme.colors.push(accent);
    report.assign_ids();
    for (name, text) in formulas {
        let place =
            name.strip_suffix("()").map_or(field(name), |name| FormulaPlace::Function(name.into()));
        report.set_formula(&place, Formula::new(*text));
    }
    report
}

struct Middle<'a>(&'a ReportFormulas, Surroundings);

impl Host for Middle<'_> {
    fn field(&mut self, slot: usize, variables: &mut Variables) -> Result<Value, RunError> {
        if let FieldRef::Formula(name) = &self.0.slots()[slot] {
            return self.0.program(&field(name)).unwrap().run(self, variables);
        }
        // The amounts are 10 and 20 in the East, and 70 in the West; the units are 1, 2 and 7.
        Ok(match &*self.0.slots()[slot].to_string().replace("Orders.", "") {
            "{Note}" | "{Discount}" => Value::Null,
            "GroupSelection" => "".into(),
            "{?Region}" | "{Region}" | "GroupName(group 1)" => "East".into(),
            "CopyNumber"
            | "ContentsPage"
            | "PageNumber"
            | "HorizontalPageNumber"
            | "TotalPageCount"
            | "GroupNumber"
            | "DistinctCount({Region}, group 1)" => 1.0.into(),
            "{Units}" | "RecordNumber" | "Count({Amount}, group 1)" | "DistinctCount({Region})" => {
                2.0.into()
            }
            "Count({Amount})" | "Count({Amount}, page)" => 3.0.into(),
            "Count({Amount}, brought forward)" | "Count({Amount}, carried forward)" => 0.0.into(),
            "Count({Amount}, once for {Region})" => 2.0.into(),
            "Sum({Amount}, where {@Is large})" => 90.0.into(),
            "Minimum({Amount})" | "Minimum({Amount}, group 1)" => 10.0.into(),
            "Average({Amount}, group 1)" => 15.0.into(),
            "{Amount}"
            | "Maximum({Amount}, group 1)"
            | "NthLargest(2, {Amount})"
            | "PthPercentile(50, {Amount})" => 20.0.into(),
            "Sum({Amount}, group 1)" => 30.0.into(),
            "Average({Amount})" => (100.0 / 3.0).into(),
            "Maximum({Amount})" | "AtEnd({Amount})" | "NthSmallest(3, {Amount})" => 70.0.into(),
            "Sum({Amount})" => 100.0.into(),
            "NthMostFrequent(2, {Region})" => "West".into(),
            "WeightedAverage({Amount}, {Units})" => 54.0.into(),
            "Correlation({Amount}, {Units})" => 1.0.into(),
            "Covariance({Amount}, {Units}, group 1)" => 5.0.into(),
            "CopyLabel" => "Original".into(),
            "PageNofM" => "Page 1 of 1".into(),
            "RecordSelection" => "{Orders.Amount} > 0".into(),
            "ReportTitle" => "Orders".into(),
            "ReportComments" => "By region".into(),
            "FileAuthor" => "Accounts".into(),
            "PrintDate" | "DataDate" => Value::Date(self.1.now.date),
            "PrintTime" | "DataTime" => Value::Time(self.1.now.time),
            other => panic!("the fixture has no {other}"),
        })
    }

    fn neighbour(&mut self, slot: usize, side: Side) -> Result<Value, RunError> {
        let amount = if side == Side::Next { 70.0 } else { 10.0 };
        Ok(if self.0.slots()[slot].label() == "Amount" { amount.into() } else { Value::Null })
    }

    fn state(&self, state: State) -> Value {
        if let State::HierarchyLevel(_) = state { 1.0.into() } else { Value::Null }
    }

    fn surroundings(&self) -> &Surroundings {
        &self.1
    }
}

pub fn run(
    formulas: &ReportFormulas,
    place: &FormulaPlace,
    variables: &mut Variables,
) -> Result<Value, RunError> {
    let program =
        formulas.program(place).unwrap_or_else(|| panic!("{:?}", formulas.diagnostics(place)));
    program.run(&mut Middle(formulas, surroundings()), variables)
}

pub fn value_at(report: &Report, place: &FormulaPlace) -> String {
    spelling::literal(
        &run(&ReportFormulas::compile(report), place, &mut Variables::default()).unwrap(),
    )
}
