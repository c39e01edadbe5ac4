//! What the server asks of the operating system. Each does nothing where there is no such thing.

use std::time::Duration;

/// Lets a client write a megabyte without blocking. Emacs sleeps each time the pipe is full.
pub fn widen_input() {
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(std::io::stdin(), 1 << 20);
}

/// Hands freed memory back to the system.
///
/// glibc keeps what is freed in the middle of its heap, which after closing a document is all of it:
/// 184 MB of a 160 MB document, against 3 MB with this call.
pub fn release_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        #[allow(unsafe_code)]
        // SAFETY: this is glibc's signature, and the call is sound at any time, on any thread.
        unsafe extern "C" {
            safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}

/// Ends the process once its parent or the editor has gone, even if another process still holds
/// the input open. An editor that cannot be seen now (outside a container, say) is not watched.
pub fn exit_with_editor(editor: Option<u64>) {
    let (editor, parent) = (editor.filter(|&id| is_alive(id)), parent_id());
    tokio::spawn(async move {
        while parent_id() == parent && editor.is_none_or(is_alive) {
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
        std::process::exit(1);
    });
}

#[cfg(unix)]
fn parent_id() -> Option<u32> {
    Some(std::os::unix::process::parent_id())
}

#[cfg(unix)]
fn is_alive(id: u64) -> bool {
    let id = i32::try_from(id)
        .ok()
        .and_then(rustix::process::Pid::from_raw);
    id.is_some_and(|id| rustix::process::test_kill_process(id) != Err(rustix::io::Errno::SRCH))
}

#[cfg(not(unix))]
fn parent_id() -> Option<u32> {
    None
}

#[cfg(not(unix))]
fn is_alive(_id: u64) -> bool {
    false
}
