//! The copies of the settings. Each test fails if its file is stale, and with `UPDATE_EXPECT=1` rewrites it.

use clap::builder::PossibleValue;
use serde_json::{Map, Value, json};

use super::settings::{VERSION, Values, declared};

/// Checks the part of a file that lies between two marks.
fn check_part(name: &str, after: &str, before: &str, part: &str) {
    let path = format!("{}/{name}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let start = text.find(after).unwrap() + after.len();
    let end = start + text[start..].find(before).unwrap();
    expect_test::expect_file![path].assert_eq(&[&text[..start], part, &text[end..]].concat());
}

fn names(choices: &[PossibleValue]) -> Vec<&str> {
    choices.iter().map(PossibleValue::get_name).collect()
}

fn meaning(choice: &PossibleValue) -> String {
    choice.get_help().expect("each choice has a doc comment").to_string()
}

fn rule_schema() -> Value {
    let text = |name: &str| (name.to_owned(), json!({ "type": "string" }));
    let mut properties: Map<String, Value> =
        ["name", "request", "message", "commands", "at"].map(text).into_iter().collect();
    properties.insert("severity".to_owned(), json!({ "enum": ["error", "warning", "info"] }));
    json!({ "type": "object", "required": ["name", "request", "message"], "properties": properties, "additionalProperties": false })
}

#[test]
fn the_schema() {
    let property = |(name, values, default, effect): (&str, Values, &str, &str)| {
        let mut schema = match values {
            Values::Text(_) => json!({ "type": "string" }),
            Values::List(_) => json!({ "type": ["array", "string"], "items": { "type": "string" } }),
            Values::Rules => json!({ "type": "array", "items": rule_schema() }),
            Values::Choice(all) => {
                let one = |choice: &PossibleValue| json!({ "const": choice.get_name(), "description": meaning(choice) });
                json!({ "oneOf": all.iter().map(one).collect::<Value>() })
            }
        };
        schema["description"] = format!("{effect}. Default: {default}.").into();
        (name.to_owned(), schema)
    };
    let mut properties: Map<String, Value> = declared().into_iter().map(property).collect();
    let version = json!({ "type": "integer", "minimum": 1, "maximum": VERSION, "description": "The format of this file." });
    properties.insert("version".to_owned(), version);
    let schema = json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "treebank-ls.toml",
        "type": "object",
        "properties": properties,
        "additionalProperties": false,
    });
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/treebank-ls.schema.json");
    expect_test::expect_file![path].assert_eq(&format!("{schema:#}\n"));
}

#[test]
fn the_manuals_table() {
    let row = |(name, values, default, effect): (&str, Values, &str, &str)| {
        let values = match values {
            Values::Text(what) | Values::List(what) => what[..1].to_uppercase() + &what[1..],
            Values::Rules => "[Tables](search.md#your-own-rules)".to_owned(),
            Values::Choice(all) => {
                let one = |choice: &PossibleValue| format!("`{}`: {}", choice.get_name(), meaning(choice));
                all.iter().map(one).collect::<Vec<_>>().join("<br>")
            }
        };
        format!("\n| `{name}` | {values} | {default} | {effect} |")
    };
    let rows: String = declared().into_iter().map(row).collect();
    check_part(
        "docs/settings.md",
        "| Setting | Values | Default | Effect |\n|---|---|---|---|",
        "\n\n",
        &rows,
    );
}

#[test]
fn the_neovim_plugins_choices() {
    let Some((_, Values::Choice(all), ..)) =
        declared().into_iter().find(|setting| setting.0 == "sensitivity")
    else {
        panic!("sensitivity is a choice")
    };
    let quoted = format!("\"{}\"", names(&all).join("\", \""));
    check_part("editors/nvim/lua/treebank/commands.lua", "local SENSITIVITIES = { ", " }", &quoted);
}

/// Each default is empty, which leaves the settings file in force.
#[test]
fn the_extensions_manifest() {
    let property = |(name, values, default, effect): (&str, Values, &str, &str)| {
        let mut schema = match values {
            Values::Text(_) => json!({ "type": "string", "default": "" }),
            Values::List(_) => json!({ "type": "array", "items": { "type": "string" }, "default": [] }),
            Values::Rules => json!({ "type": "array", "items": rule_schema(), "default": [] }),
            Values::Choice(all) => json!({
                "type": "string",
                "default": "",
                "enum": ([vec![""], names(&all)].concat()),
                "enumItemLabels": ([vec!["as in treebank-ls.toml"], names(&all)].concat()),
                "enumDescriptions": ([vec![String::new()], all.iter().map(meaning).collect()].concat()),
            }),
        };
        schema["markdownDescription"] =
            format!("{effect}. Empty leaves it to `treebank-ls.toml`, where the default is {default}.")
                .into();
        format!("\n\"treebank-ls.{name}\": {schema:#},").replace('\n', "\n        ")
    };
    let properties: String = declared().into_iter().map(property).collect();
    let (after, before) =
        ("\"Treebank\",\n      \"properties\": {", "\n        \"treebank-ls.alignColumns\"");
    check_part("editors/vscode/package.json", after, before, &properties);
}
