//! What the server asks of the operating system. Each does nothing where there is no such thing.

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
#[cfg(unix)]
pub fn exit_with_editor(editor: Option<u64>) {
    use std::os::unix::process::parent_id;

    use rustix::process::{Pid, test_kill_process};

    let is_alive = |id: Pid| test_kill_process(id) != Err(rustix::io::Errno::SRCH);
    let editor = editor.and_then(|id| Pid::from_raw(id.try_into().ok()?));
    let (editor, parent) = (editor.filter(|&id| is_alive(id)), parent_id());
    tokio::spawn(async move {
        while parent_id() == parent && editor.is_none_or(is_alive) {
            tokio::time::sleep(std::time::Duration::from_secs(1)).await;
        }
        std::process::exit(1);
    });
}

/// Ends the process once the editor has gone, even if another process still holds the input open.
/// Holding its handle keeps Windows from giving its id to another process.
#[cfg(windows)]
#[allow(unsafe_code)]
pub fn exit_with_editor(editor: Option<u64>) {
    use windows_sys::Win32::Foundation::WAIT_OBJECT_0;
    use windows_sys::Win32::System::Threading::{
        INFINITE, OpenProcess, PROCESS_SYNCHRONIZE, WaitForSingleObject,
    };

    let Some(id) = editor.and_then(|id| u32::try_from(id).ok()) else {
        return;
    };
    std::thread::spawn(move || {
        // SAFETY: neither call touches this program's memory, and the handle that the second takes
        // is the one that the first gave, which is never closed.
        let has_ended = unsafe {
            let process = OpenProcess(PROCESS_SYNCHRONIZE, 0, id);
            !process.is_null() && WaitForSingleObject(process, INFINITE) == WAIT_OBJECT_0
        };
        if has_ended {
            std::process::exit(1);
        }
    });
}
