//! The log.

use serde_json::json;

use crate::support::*;

#[test]
fn a_command_logs_to_standard_error_only_when_asked() {
    let folder = Folder::new().file("a", "secret word");
    assert_eq!(folder.run(&["find", "word"]).stderr, "");
    let by_flag = folder.run(&["find", "--log", "debug", "word"]);
    let by_variable = folder
        .command(&["find", "word"])
        .env("DERIVEX_LOG", "debug")
        .output();
    for output in [by_flag, by_variable.unwrap().into()] {
        assert_eq!(output.stdout, "a:secret word\n");
        assert!(
            output.stderr.contains(r#"compiling pattern="word""#),
            "{output:?}"
        );
        assert!(!output.stderr.contains("secret"), "{output:?}");
    }
    let output = folder
        .command(&["find", "word"])
        .env("DERIVEX_LOG", "loud")
        .output();
    assert!(Output::from(output.unwrap()).stderr.contains("DERIVEX_LOG"));
}

#[test]
fn a_setting_sends_the_log_to_the_editor() {
    let mut server = Server::start();
    server.error("derivex/unlogged", json!({}));
    let settings = json!({"settings": {"derivex": {"log": "info"}}});
    server.notify("workspace/didChangeConfiguration", settings);
    server.request("derivex/ping", json!({}));
    let logged = server.notification("window/logMessage");
    let message = logged["message"].as_str().unwrap();
    assert!(
        message.contains(r#"answered method="derivex/ping""#) && message.contains("time="),
        "{message}"
    );
}
