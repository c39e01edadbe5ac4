//! All use of tower-lsp: the life cycle, routing and cancellation.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lsp_types::{
    CodeActionParams, CodeActionProviderCapability, CodeActionResponse, Diagnostic,
    DocumentHighlight, DocumentHighlightParams, ExecuteCommandOptions, ExecuteCommandParams, Hover,
    HoverParams, InitializeParams, InitializeResult, OneOf, SemanticTokensParams,
    SemanticTokensResult, ServerCapabilities, ServerInfo, TextDocumentSyncKind,
    TextDocumentSyncOptions, Url, WorkspaceFoldersServerCapabilities, WorkspaceServerCapabilities,
};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::{LanguageServer, LspService, jsonrpc};
use tower_service::Service as _;

use crate::lsp::handlers::code_actions;
use crate::lsp::handlers::hover;
use crate::lsp::handlers::requests::{REQUESTS, Start, command_name};
use crate::lsp::handlers::search;
use crate::lsp::handlers::semantic_tokens;
use crate::lsp::protocol::parse;
use crate::lsp::state::State;
use crate::lsp::{Context, Failure, Result, worker};

/// The key under which a result passes through tower-lsp as JSON text. As a tree of values, the
/// edits of a large replacement would take gigabytes, and be built on the thread that takes messages.
const VERBATIM: &str = "$json";

/// The server, behind tower-lsp.
pub struct Service(LspService<Backend>);

impl Service {
    /// A server that waits for `initialize`.
    pub fn new(state: State) -> Service {
        let mut builder = LspService::build(|_| Backend(Arc::new(Mutex::new(state))));
        for &(method, start) in REQUESTS {
            let answer = move |backend: &Backend, params| backend.clone().answer(start, params);
            builder = builder.custom_method(method, answer);
        }
        Service(builder.finish().0)
    }

    /// What the server remembers.
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.0.inner().state()
    }

    /// Hands over a request or a notification. The future gives the result as JSON text, if there
    /// is one; a request takes its snapshot when the future is first polled.
    pub fn call(
        &mut self,
        method: String,
        id: Option<&Value>,
        mut params: Value,
    ) -> impl Future<Output = Option<Result<String>>> + Send + use<> {
        let is_code_action = method == "textDocument/codeAction";
        let written_uri = match is_code_action {
            true => params["textDocument"]["uri"].clone(),
            false => Value::Null,
        };
        if is_code_action {
            drop_odd_diagnostics(&mut params);
        }
        let params = match method.as_str() {
            "initialize" => Some(json!({"capabilities": {}, "initializationOptions": params})),
            // tower-lsp refuses the `null` or `{}` that some clients send here.
            "shutdown" => None,
            _ => Some(params),
        };
        let mut request = jsonrpc::Request::build(method);
        if let Some(params) = params {
            request = request.params(params);
        }
        if let Some(Ok(id)) = id.cloned().map(parse::<jsonrpc::Id>) {
            request = request.id(id);
        }
        let response = self.0.call(request.finish());
        async move {
            Some(match response.await.ok()??.into_parts().1 {
                Ok(mut result) => Ok(match result.get_mut(VERBATIM).map(Value::take) {
                    Some(Value::String(text)) => text,
                    _ => {
                        restore_uri(&mut result, &written_uri);
                        result.to_string()
                    }
                }),
                Err(error) => Err(Failure {
                    code: error.code.code(),
                    message: error.message.into_owned(),
                    data: error.data,
                }),
            })
        }
    }
}

/// A client sends every server's diagnostics with `codeAction`, and some of those break the
/// specification (a severity of 0, a range of -1). They must not fail the request.
fn drop_odd_diagnostics(params: &mut Value) {
    let Some(params) = params.as_object_mut() else {
        return;
    };
    let mut context = params
        .remove("context")
        .filter(Value::is_object)
        .unwrap_or_default();
    let given = context["diagnostics"].as_array().into_iter().flatten();
    let sound: Value = given
        .filter(|&it| Diagnostic::deserialize(it).is_ok())
        .cloned()
        .collect();
    context["diagnostics"] = sound;
    params.insert("context".into(), context);
}

/// Spells the URI in the edits of code actions as the client did. `lsp_types` has normalised it.
fn restore_uri(actions: &mut Value, written: &Value) {
    let (Some(written), Ok(parsed)) = (written.as_str(), Url::deserialize(written)) else {
        return;
    };
    for action in actions.as_array_mut().into_iter().flatten() {
        if let Some(changes) = action
            .pointer_mut("/edit/changes")
            .and_then(Value::as_object_mut)
            && let Some(edits) = changes.remove(parsed.as_str())
        {
            changes.insert(written.into(), edits);
        }
    }
}

#[derive(Clone)]
struct Backend(Arc<Mutex<State>>);

impl Backend {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    async fn answer(self, start: Start, params: Value) -> jsonrpc::Result<Value> {
        let answer = worker::guarded(|| start(&mut self.state(), params))?;
        Ok(Value::from_iter([(VERBATIM, answer.await?)]))
    }

    async fn run<P: Send + 'static, R: Send + 'static>(
        &self,
        handler: fn(&Context, P) -> Result<R>,
        params: P,
    ) -> jsonrpc::Result<R> {
        let context = self.state().snapshot();
        Ok(context.run(move |context| handler(context, params)).await?)
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    /// `Service::call` has put the client's own parameters, unparsed, in the options.
    async fn initialize(&self, params: InitializeParams) -> jsonrpc::Result<InitializeResult> {
        let mut state = self.state();
        state.initialize(&params.initialization_options.unwrap_or_default());
        Ok(InitializeResult {
            capabilities: capabilities(&state.snapshot()),
            server_info: Some(ServerInfo {
                name: "derivex".to_owned(),
                version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            }),
        })
    }

    async fn shutdown(&self) -> jsonrpc::Result<()> {
        Ok(())
    }

    async fn hover(&self, params: HoverParams) -> jsonrpc::Result<Option<Hover>> {
        self.run(hover::hover, params).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> jsonrpc::Result<Option<Vec<DocumentHighlight>>> {
        let highlights =
            search::highlight(&mut self.state(), params.text_document_position_params)?;
        Ok(highlights.await?)
    }

    async fn code_action(
        &self,
        params: CodeActionParams,
    ) -> jsonrpc::Result<Option<CodeActionResponse>> {
        self.run(code_actions::code_actions, params).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> jsonrpc::Result<Option<SemanticTokensResult>> {
        self.run(semantic_tokens::semantic_tokens, params).await
    }

    async fn execute_command(
        &self,
        params: ExecuteCommandParams,
    ) -> jsonrpc::Result<Option<Value>> {
        let command = params.command;
        let request = REQUESTS
            .iter()
            .find(|(method, _)| command_name(method) == command);
        let (_, start) =
            request.ok_or_else(|| Failure::invalid(format!("unknown command {command}")))?;
        let [argument] = <[Value; 1]>::try_from(params.arguments)
            .map_err(|_| Failure::invalid(format!("{command} takes one argument")))?;
        self.clone().answer(*start, argument).await.map(Some)
    }
}

fn capabilities(context: &Context) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        save: Some(true.into()),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..Default::default()
    };
    ServerCapabilities {
        position_encoding: Some(context.client.encoding.kind()),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        document_highlight_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(CodeActionProviderCapability::Simple(true)),
        semantic_tokens_provider: semantic_tokens::capability(),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: REQUESTS
                .iter()
                .map(|(method, _)| command_name(method))
                .collect(),
            ..Default::default()
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(WorkspaceFoldersServerCapabilities {
                supported: Some(true),
                change_notifications: Some(OneOf::Left(true)),
            }),
            file_operations: None,
        }),
        ..Default::default()
    }
}

impl From<Failure> for jsonrpc::Error {
    fn from(failure: Failure) -> jsonrpc::Error {
        jsonrpc::Error {
            code: failure.code.into(),
            message: failure.message.into(),
            data: failure.data,
        }
    }
}
