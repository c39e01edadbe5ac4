//! The server's use of memory and of the processor, as Linux reports it.

use serde_json::{Value, json};

use crate::support::*;

const MEGABYTE: usize = 1 << 20;

/// The memory that is the process's own: pages of the program file come and go.
fn memory(server: &mut Server) -> usize {
    server.request("derivex/ping", Value::Null);
    let status = std::fs::read_to_string(format!("/proc/{}/status", server.process.id())).unwrap();
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("RssAnon:"))
        .unwrap();
    line.trim()
        .trim_end_matches(" kB")
        .parse::<usize>()
        .unwrap()
        << 10
}

/// The processor time so far, in ticks of 10 ms. It does not depend on the machine's load.
fn ticks(server: &Server) -> u64 {
    let stat = std::fs::read_to_string(format!("/proc/{}/stat", server.process.id())).unwrap();
    let fields = stat.rsplit(')').next().unwrap().split_whitespace();
    fields
        .skip(11)
        .take(2)
        .map(|field| field.parse::<u64>().unwrap())
        .sum()
}

#[test]
fn a_document_takes_under_three_times_its_size_and_gives_it_back() {
    let mut server = Server::start();
    let text = "every \"character\" matches\n".repeat(320_000);
    let empty = memory(&mut server);
    for _ in 0..2 {
        let document = server.open("a.txt", "plaintext", &text);
        let total =
            server.search(&document, json!({"pattern": "(?s)."}), json!({}))["total"].take();
        assert_eq!(total, text.len());
        let used = memory(&mut server) - empty;
        assert!(used < 3 * text.len(), "{used} bytes for {}", text.len());
        server.close(&document);
        wait_until("the memory is back", || {
            memory(&mut server) < empty + text.len() / 2
        });
    }
}

#[test]
fn memory_is_flat_over_many_edits_and_queries() {
    let mut server = Server::start();
    let document = server.open("a.txt", "plaintext", &"some words 123\n".repeat(1000));
    let mut work = |rounds: std::ops::Range<u32>| {
        for round in rounds {
            let change = json!({"range": range([round % 1000, 0, round % 1000, 1]), "text": "s"});
            server.change(&document, vec![change; 50].into());
            server.search(
                &document,
                json!({"pattern": format!("[a-z]+ {round}")}),
                json!({"limit": 1}),
            );
        }
        memory(&mut server)
    };
    let (early, late) = (work(0..100), work(100..600));
    assert!(late < early + 8 * MEGABYTE, "from {early} to {late} bytes");
}

/// Starts a search that would take minutes: nearly every character makes a new state of the automaton.
fn start_slow_search(server: &mut Server) -> (Value, i64) {
    let mut random = fastrand::Rng::with_seed(3);
    let block: String = (0..MEGABYTE)
        .map(|_| if random.bool() { 'a' } else { 'b' })
        .collect();
    let document = server.open("a.txt", "plaintext", &block.repeat(16));
    server.request("derivex/ping", Value::Null);
    let before = ticks(server);
    let slow = json!({"pattern": "[ab]*a[ab]{200}b[ab]{200}a"});
    let id = server.send("derivex/search", search_params(&document, slow, json!({})));
    wait_until("the search is under way", || ticks(server) > before + 20);
    (document, id)
}

fn assert_stops(server: &mut Server, id: i64) {
    assert_eq!(server.response(id)["error"]["code"], -32800);
    let cancelled = ticks(server);
    wait_until("the server rests", || {
        let before = ticks(server);
        std::thread::sleep(std::time::Duration::from_millis(300));
        ticks(server) == before
    });
    assert!(
        ticks(server) - cancelled < 500,
        "it worked on after the cancel"
    );
}

#[test]
fn a_slow_search_holds_nothing_up_and_stops_when_cancelled() {
    let mut server = Server::start();
    let (document, id) = start_slow_search(&mut server);
    server.edit(&document, [0, 0, 0, 0], "x");
    let first = server.search(&document, json!({"pattern": "x"}), json!({"limit": 1}));
    assert_eq!(
        (&first["version"], ranges(&first["matches"])),
        (&json!(2), vec![[0, 0, 0, 1]])
    );
    server.notify("$/cancelRequest", json!({"id": id}));
    assert_stops(&mut server, id);
}

#[test]
fn a_slow_search_stops_when_its_document_is_closed() {
    let mut server = Server::start();
    let (document, id) = start_slow_search(&mut server);
    server.close(&document);
    assert_stops(&mut server, id);
}

#[test]
fn a_slow_search_does_not_keep_the_server_from_exiting() {
    let mut server = Server::start();
    start_slow_search(&mut server);
    server.request("shutdown", Value::Null);
    server.notify("exit", Value::Null);
    assert_eq!(server.exit_status(), Some(0));
}
