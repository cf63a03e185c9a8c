//! The traps of the protocol and of its libraries.

use serde_json::{Value, json};

use crate::harness::Editor;
use crate::sentences::{SAMPLE, ferry, slipped};

#[test]
fn exit_ends_the_server_while_its_input_is_open() {
    for (shuts_down, code) in [(true, 0), (false, 1)] {
        let mut editor = Editor::with(SAMPLE);
        if shuts_down {
            // This sends `"params": null`.
            assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
        }
        editor.notify("exit", Value::Null);
        let _input = editor.child.stdin.take();
        assert_eq!(editor.child.wait().unwrap().code(), Some(code));
    }
}

#[test]
fn the_end_of_the_input_ends_the_server() {
    let mut editor = Editor::with(SAMPLE);
    assert_eq!(editor.child.wait().unwrap().code(), Some(0));
}

#[test]
fn each_request_sees_exactly_the_edits_before_it() {
    let mut editor = Editor::with(&ferry());
    let at = json!({ "textDocument": { "uri": editor.uri("a.conllu") }, "position": { "line": 3, "character": 0 } });
    let mut expected = std::collections::HashMap::new();
    for round in 0..60 {
        let old = if round == 0 { "2\tferry\t".to_owned() } else { format!("2\tferry{}\t", round - 1) };
        editor.replace("a.conllu", &old, &format!("2\tferry{round}\t"));
        expected.insert(editor.start_request("treebank-ls/tree", at.clone()), format!("ferry{round}"));
    }
    while !expected.is_empty() {
        let message = editor.receive();
        if message.get("method").is_none() {
            assert_eq!(
                message["result"]["words"][1]["form"],
                expected.remove(&message["id"].as_i64().unwrap()).unwrap()
            );
        }
    }
}

#[test]
fn malformed_messages_are_refused_and_the_server_goes_on() {
    let mut editor = Editor::with(&slipped());
    for (body, code) in
        [(&b"{\"jsonrpc\": "[..], -32700), (b"[1, 2]", -32600), (b"\xff\xfe", -32700), (b"", -32700)]
    {
        editor.send_bytes(body);
        assert_eq!(editor.answer_to(Value::Null)["error"]["code"], code);
    }
    assert_eq!(
        editor.try_request("textDocument/hover", json!({ "position": "here" })).unwrap_err()["code"],
        -32602
    );
    assert_eq!(editor.try_request("no/such", json!({})).unwrap_err()["code"], -32601);
    assert!(editor.try_command("reattach", json!(7)).unwrap_err().contains("wrong argument"));
    assert!(editor.try_command("nothing", Value::Null).unwrap_err().contains("no command"));
    editor.notify("textDocument/didChange", json!({ "textDocument": 3 }));
    editor.send(json!({ "id": 999, "result": null }));
    assert_eq!(editor.codes("a.conllu"), ["8 unlikely-head"]);
}

#[test]
fn half_a_surrogate_pair_keeps_the_document_in_step() {
    let mut editor = Editor::with(&ferry());
    let (uri, at) = (editor.uri("a.conllu"), json!({ "line": 3, "character": 2 }));
    let params = json!({ "textDocument": { "uri": uri, "version": 2 }, "contentChanges": [{ "range": { "start": at, "end": at }, "text": "HALF" }] });
    let message = json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": params });
    editor.send_bytes(message.to_string().replace("HALF", "\\ud83d").as_bytes());
    assert_eq!(editor.ask("treebank-ls/tree", "a.conllu", "$02\tferry")["words"][1]["form"], "\u{fffd}ferry");
}

#[test]
fn positions_out_of_range_are_harmless() {
    let mut editor = Editor::new(&[("treebank-ls.toml", "text = ['*.txt']")]);
    for (name, text) in [
        ("a.conllu", ferry()),
        ("empty.conllu", String::new()),
        ("b.txt", "A 😀 sings.".into()),
        ("c.txt", String::new()),
    ] {
        editor.open(name, &text);
        for (line, character) in [(0, 3), (3, 9999), (9999, 0), (u32::MAX, u32::MAX)] {
            let position = json!({ "line": line, "character": character });
            let range = json!({ "start": position, "end": { "line": 2, "character": 1 } });
            let context = json!({ "diagnostics": [], "includeDeclaration": true, "triggerKind": 1 });
            let params = json!({ "textDocument": { "uri": editor.uri(name) }, "position": position, "range": range, "context": context });
            for method in [
                "hover",
                "completion",
                "definition",
                "references",
                "documentHighlight",
                "codeAction",
                "inlayHint",
                "semanticTokens/range",
            ] {
                editor.request(&format!("textDocument/{method}"), params.clone());
            }
            editor.request("treebank-ls/tree", params);
        }
    }
    let beyond = json!({ "line": 9999, "character": 9999 });
    let changes = json!([{ "range": { "start": beyond, "end": beyond }, "text": "1\tHi\thi\tINTJ\t_\t_\t0\troot\t_\t_\n\n" }]);
    let document = json!({ "uri": editor.uri("a.conllu"), "version": 2 });
    editor.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    let tree = editor.request(
        "treebank-ls/tree",
        json!({ "textDocument": document, "position": { "line": 11, "character": 0 } }),
    );
    assert_eq!(tree["text"], "Hi");
}

#[test]
fn a_client_that_answers_late_or_cancels_blocks_nothing() {
    let mut editor = Editor::with(&slipped());
    editor.is_deaf = true;
    let mut target = editor.target("a.conllu", "$06\tat");
    target["head"] = 7.into();
    let params = json!({ "command": "treebank-ls.reattach", "arguments": [target] });
    let ids: Vec<i64> =
        (0..8).map(|_| editor.start_request("workspace/executeCommand", params.clone())).collect();
    editor.until(|editor| editor.logged("workspace/applyEdit").len() == 8);
    ids.iter().for_each(|id| editor.notify("$/cancelRequest", json!({ "id": id })));
    assert!(editor.ask("textDocument/hover", "a.conllu", "$06\tat").is_object());
    let asked: Vec<Value> =
        editor.log.iter().filter(|message| message["method"] == "workspace/applyEdit").cloned().collect();
    asked
        .iter()
        .for_each(|request| editor.send(json!({ "id": request["id"], "result": { "applied": true } })));
    // Only `didChange` changes a document, whatever the client says that it has applied.
    assert_eq!(editor.codes("a.conllu"), ["8 unlikely-head"]);
}

#[test]
fn an_edit_that_the_client_did_not_make_is_never_reported_as_made() {
    let mut editor = Editor::with(&slipped());
    let mut target = editor.target("a.conllu", "$06\tat");
    target["head"] = 7.into();
    let declined = json!({ "result": { "applied": false, "failureReason": "it is read-only" } });
    for refusal in [json!({ "error": { "code": -32601, "message": "no" } }), declined.clone()] {
        editor.refusal = Some(refusal);
        assert!(editor.try_command("reattach", target.clone()).unwrap_err().contains("did not apply"));
    }
    assert!(editor.try_command("reattach", target.clone()).unwrap_err().ends_with(": it is read-only"));

    (editor.refusal, editor.is_deaf) = (None, true);
    assert_eq!(editor.command("reattach", target)["unconfirmed"], true);
    let asked = editor.log.iter().rfind(|message| message["method"] == "workspace/applyEdit").unwrap();
    editor.send(json!({ "id": asked["id"], "result": declined["result"] }));
    editor.is_told("did not apply the edit “Attach ‘at’");
}

#[test]
fn the_log_goes_to_the_editor() {
    let mut editor = Editor::with(&ferry());
    editor.try_command("switchModel", json!("none")).unwrap_err();
    let log = json!(editor.logged("window/logMessage")).to_string();
    for words in [env!("CARGO_PKG_VERSION"), "opening the model ‘en’", "cannot open the model ‘none’"]
    {
        assert!(log.contains(words), "{log}");
    }
}

#[test]
fn one_path_has_many_spellings_and_the_clients_is_echoed() {
    let mut editor = Editor::new(&[("a b.conllu", &ferry())]);
    let (odd, plain) = (editor.uri("") + "/%61%20b.conllu", editor.uri("a b.conllu"));
    editor.open(&odd, &slipped());
    assert_eq!(editor.codes(&odd), ["8 unlikely-head"]);
    editor.notify(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": plain, "version": 1 }, "contentChanges": [{ "text": ferry() }] }),
    );
    assert_eq!(editor.codes(&odd), [""; 0]);
}

#[test]
fn untitled_documents_are_served() {
    let mut editor = Editor::new(&[]);
    editor.open("untitled:Untitled-1", &slipped());
    assert_eq!(editor.codes("untitled:Untitled-1"), ["8 unlikely-head"]);
    assert!(
        editor
            .try_command("keep", editor.target("untitled:Untitled-1", "$06\tat"))
            .unwrap_err()
            .contains("Save")
    );
    editor.close("untitled:Untitled-1");
    editor.until(|editor| {
        editor.logged("textDocument/publishDiagnostics").last().unwrap()["diagnostics"] == json!([])
    });
}

#[test]
fn columns_count_in_the_negotiated_unit_and_only_real_line_ends_end_lines() {
    let text = slipped()
        .replace("6\tat\tat", "6\tat\ta😀t")
        .replace("# text", "# note = \u{2028}\u{85}\u{c}\n# text");
    for (offered, chosen, column) in
        [(json!(["utf-16"]), "utf-16", 19), (json!(["utf-8", "utf-16"]), "utf-8", 21)]
    {
        let mut editor = Editor::spawn(&[]);
        assert_eq!(
            editor.initialize(json!({ "positionEncodings": offered }))["capabilities"]["positionEncoding"],
            chosen
        );
        editor.open("a.conllu", &text);
        let doubt = editor
            .diagnostics("a.conllu")
            .into_iter()
            .find(|found| found["code"] == "unlikely-head")
            .unwrap();
        assert_eq!(doubt["range"]["start"], json!({ "line": 8, "character": column }));
    }
}

#[test]
fn every_command_is_documented() {
    let result = Editor::spawn(&[]).initialize(json!({}));
    let mut offered: Vec<String> =
        serde_json::from_value(result["capabilities"]["executeCommandProvider"]["commands"].clone()).unwrap();
    let rows =
        include_str!("../../docs/protocol.md").lines().filter(|line| line.starts_with("| `treebank-ls."));
    let mut documented: Vec<&str> = rows.map(|row| row.split('`').nth(1).unwrap()).collect();
    offered.sort();
    documented.sort_unstable();
    assert_eq!(offered, documented);
}
