//! The loop that takes messages, from the first to the end of the process.

use std::io::{self, BufReader, Read};
use std::task::Poll;
use std::time::{Duration, Instant};

use serde_json::Value;
use tokio::sync::mpsc;
use tokio::task::JoinSet;

use crate::log;
use crate::lsp::Failure;
use crate::lsp::handlers::diagnostics::diagnostics;
use crate::lsp::outbox::Outbox;
use crate::lsp::platform;
use crate::lsp::state::State;
use crate::lsp::transport::framing::read_frame;
use crate::lsp::transport::message::Message;
use crate::lsp::transport::service::Service;

/// How long the last answers may take once the client is leaving.
const GRACE: Duration = Duration::from_secs(1);

/// The most handlers that run at once; more than the cores, so that slow ones hold up no quick one.
const WORKERS: usize = 32;

/// Serves on standard input and output until the client leaves. False if it said `exit` without
/// `shutdown`, which LSP wants reported by the exit status.
pub fn serve(level: log::Level) -> io::Result<bool> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(WORKERS)
        .thread_stack_size(crate::STACK_SIZE)
        .build()?;
    let (sender, inbox) = mpsc::channel(16);
    std::thread::spawn(move || {
        platform::widen_input();
        let mut input = BufReader::with_capacity(64 << 10, io::stdin().lock());
        while let Ok(Some(frame)) = read_frame(&mut input) {
            let unread = frame.unread();
            if sender.blocking_send(Message::from(frame)).is_err() {
                break;
            }
            // A failure to read shows again at the next frame.
            let _ = io::copy(&mut input.by_ref().take(unread), &mut io::sink());
        }
    });
    let outbox = Outbox::open(io::stdout());
    let for_log = outbox.clone();
    log::start_with_editor(level, move |line| for_log.trace(line));
    let is_orderly = runtime.block_on(take_messages(inbox, &outbox));
    runtime.shutdown_background();
    outbox.flush(GRACE);
    Ok(is_orderly)
}

async fn take_messages(mut inbox: mpsc::Receiver<Message>, outbox: &Outbox) -> bool {
    let mut service = Service::new(State::new(outbox.clone(), diagnostics));
    let mut running = JoinSet::new();
    let mut is_shut_down = false;
    while let Some(message) = inbox.recv().await {
        while running.try_join_next().is_some() {}
        let (method, id, params) = match message {
            Message::Call { method, id, params } => (method, id, params),
            Message::Response => continue,
            Message::Broken { id, failure, bytes } => {
                tracing::info!(error = ?failure.message, "unreadable message");
                outbox.fail(&id, &failure);
                service.state().note_lost_message(&bytes);
                continue;
            }
        };
        match (method.as_str(), &id) {
            ("exit", _) => return is_shut_down,
            ("shutdown", Some(_)) => {
                wind_down(&mut running).await;
                is_shut_down = true;
            }
            ("$/cancelRequest", None) | (_, Some(_)) => {}
            (_, None) => {
                let uri = params["textDocument"]["uri"].as_str();
                tracing::trace!(?method, uri, "notification");
                service.state().notify(&method, params);
                continue;
            }
        }
        let is_initialize = method == "initialize";
        let mut answer = Box::pin(answer(&mut service, method, id, params, outbox.clone()));
        // Polled once here, a request sees every edit sent before it and none sent after. That
        // poll must not be put off for the sake of fairness to other tasks.
        let first_poll = std::future::poll_fn(|task| Poll::Ready(answer.as_mut().poll(task)));
        if tokio::task::unconstrained(first_poll).await.is_pending() {
            running.spawn(answer);
        }
        if is_initialize {
            platform::exit_with_editor(service.state().snapshot().client.process_id);
        }
    }
    wind_down(&mut running).await;
    true
}

/// Gives the requests under way a moment: a script may send its goodbyes without waiting for them.
async fn wind_down(running: &mut JoinSet<()>) {
    let all = async { while running.join_next().await.is_some() {} };
    let _ = tokio::time::timeout(GRACE, all).await;
}

fn answer(
    service: &mut Service,
    method: String,
    id: Option<Value>,
    params: Value,
    outbox: Outbox,
) -> impl Future<Output = ()> + use<> {
    let began = Instant::now();
    let result = service.call(method.clone(), id.as_ref(), params);
    async move {
        let (result, Some(id)) = (result.await, id) else {
            return;
        };
        let time = format!("{:.2?}", began.elapsed());
        match result.unwrap_or_else(|| Err(Failure::no_such_method())) {
            Ok(result) => {
                tracing::info!(?method, %id, %time, bytes = result.len(), "answered");
                outbox.respond(&id, result);
            }
            Err(failure) => {
                tracing::info!(?method, %id, %time, error = ?failure.message, "failed");
                outbox.fail(&id, &failure);
            }
        }
    }
}
