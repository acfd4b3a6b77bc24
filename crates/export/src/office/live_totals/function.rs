//! What Excel's SUBTOTAL can work out. It passes over other SUBTOTALs, so none counts twice.

use beryl_model::Operation;

/// Each has the number by which SUBTOTAL knows it. These count the rows of a closed outline too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Function {
    Average = 1,
    CountNumbers = 2,
    CountAll = 3,
    Maximum = 4,
    Minimum = 5,
    StdDev = 7,
    PopulationStdDev = 8,
    Sum = 9,
    Variance = 10,
    PopulationVariance = 11,
}

impl Function {
    /// For cells that are all numbers, or are not.
    pub fn of(operation: Operation, are_numbers: bool) -> Option<Function> {
        Some(match operation {
            Operation::Count if !are_numbers => Function::CountAll,
            _ if !are_numbers => return None,
            Operation::Count => Function::CountNumbers,
            Operation::Sum => Function::Sum,
            Operation::Average => Function::Average,
            Operation::Maximum => Function::Maximum,
            Operation::Minimum => Function::Minimum,
            Operation::StdDev => Function::StdDev,
            Operation::PopulationStdDev => Function::PopulationStdDev,
            Operation::Variance => Function::Variance,
            Operation::PopulationVariance => Function::PopulationVariance,
            _ => return None,
        })
    }

    /// Whether a spreadsheet, which works in floats, comes to the report's figure.
    pub fn gives(self, figure: f64, cells: &[Option<f64>]) -> bool {
        /// Beyond these, the floats' error could show in a cell.
        const MOST_ERROR: f64 = 1e-4;
        const MOST_RELATIVE_ERROR: f64 = 1e-9;
        let numbers = || cells.iter().flatten().copied();
        let count = cells.len() as f64;
        let variance = |lost: f64| {
            let mean = numbers().sum::<f64>() / count;
            numbers().map(|number| (number - mean).powi(2)).sum::<f64>() / (count - lost)
        };
        let result = match self {
            Function::CountNumbers | Function::CountAll => count,
            Function::Sum => numbers().sum(),
            Function::Average => numbers().sum::<f64>() / count,
            Function::Maximum => numbers().fold(f64::MIN, f64::max),
            Function::Minimum => numbers().fold(f64::MAX, f64::min),
            Function::StdDev => variance(1.0).sqrt(),
            Function::PopulationStdDev => variance(0.0).sqrt(),
            Function::Variance => variance(1.0),
            Function::PopulationVariance => variance(0.0),
        };
        let largest = numbers().map(f64::abs).fold(figure.abs(), f64::max);
        (result - figure).abs() <= MOST_ERROR.min(largest * MOST_RELATIVE_ERROR)
    }
}
