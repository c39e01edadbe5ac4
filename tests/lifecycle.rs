//! Starting and ending.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{BINARY, Server};

#[test]
fn takes_the_first_position_encoding_that_it_knows() {
    for (offered, chosen) in [
        (json!(null), "utf-16"),
        (json!(["utf-7", "utf-32", "utf-8"]), "utf-32"),
        (json!(["utf-8", "utf-16"]), "utf-16"),
    ] {
        let server = Server::start_with(
            json!({"capabilities": {"general": {"positionEncodings": offered}}}),
        );
        assert_eq!(
            server.initialized["capabilities"]["positionEncoding"],
            chosen
        );
    }
}

#[test]
fn starts_for_a_client_that_bends_the_specification() {
    let params =
        json!({"rootUri": "", "capabilities": {"workspace": [], "window": 1}, "trace": "loud"});
    assert_eq!(
        Server::start_with(params).initialized["serverInfo"]["name"],
        "derivex"
    );
}

#[test]
fn refuses_requests_before_initialize_and_unknown_ones_after() {
    let mut early = Server::spawn(Command::new(BINARY).arg("lsp"));
    assert_eq!(early.error("textDocument/hover", json!({}))["code"], -32002);
    assert_eq!(
        Server::start().error("derivex/nothing", json!({}))["code"],
        -32601
    );
}

#[test]
fn exits_on_exit_while_its_input_is_open() {
    for params in [Value::Null, json!({})] {
        let mut server = Server::start();
        assert_eq!(server.request("shutdown", params.clone()), Value::Null);
        server.notify("exit", params);
        assert_eq!(server.exit_status(), Some(0));
    }
    let mut server = Server::start();
    server.notify("exit", Value::Null);
    assert_eq!(server.exit_status(), Some(1), "no shutdown came first");
}

#[test]
fn exits_when_its_input_closes_even_inside_a_message() {
    let mut server = Server::start();
    server.send_bytes(b"Content-Length: 100\r\n\r\n{");
    server.process.stdin = None;
    assert_eq!(server.exit_status(), Some(0));
}

#[test]
fn exits_when_the_editor_is_gone() {
    let editor = Server::start();
    let mut server =
        Server::start_with(json!({"processId": editor.process.id(), "capabilities": {}}));
    server.error("derivex/nothing", json!({}));
    drop(editor);
    assert_eq!(server.exit_status(), Some(1));
}

#[cfg(unix)]
#[test]
fn exits_when_its_parent_is_gone() {
    use std::io::Write;

    let mut shell = Server::spawn(Command::new("sh").args(["-c", "\"$0\" lsp; exit", BINARY]));
    shell.request("initialize", json!({"capabilities": {}}));
    shell.error("derivex/nothing", json!({}));
    let mut input = shell.process.stdin.take().unwrap();
    shell.process.kill().unwrap();
    crate::support::wait_until("nobody reads the input", || input.write_all(b"\n").is_err());
}
