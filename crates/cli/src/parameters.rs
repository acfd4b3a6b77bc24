//! `--param NAME=VALUE`.

use anyhow::{Context, Result, anyhow};
use beryl_model::{Report, same_name};
use beryl_value::Kind;

/// A name that is given again adds a value. An empty value leaves an optional parameter without
/// one.
pub fn apply(report: &mut Report, arguments: &[String]) -> Result<()> {
    let mut given: Vec<(&str, Vec<String>)> = Vec::new();
    for argument in arguments {
        let (name, value) =
            argument.split_once('=').with_context(|| format!("write --param {argument}=VALUE"))?;
        match given.iter_mut().find(|(other, _)| same_name(other, name)) {
            Some((_, values)) => values.push(value.to_owned()),
            None => given.push((name, vec![value.to_owned()])),
        }
    }
    for (name, mut values) in given {
        let takes_empty_text = report.prompts().iter().any(|(_, parameter)| {
            same_name(&parameter.name, name)
                && parameter.kind == Kind::String
                && !parameter.optional
        });
        values.retain(|value| takes_empty_text || !value.is_empty());
        report.set_parameter(name, &values).map_err(|cause| anyhow!("--param: {cause}"))?;
    }
    Ok(())
}
