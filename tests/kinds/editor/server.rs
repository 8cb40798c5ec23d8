//! A client of rust-analyzer, with just enough of the Language Server Protocol to ask about one file.

use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{env, thread};

/// The errors of a request that came while the server was still taking in a change.
const TRY_AGAIN: [i64; 2] = [-32801, -32802];

pub struct Server {
    process: Child,
    messages: Receiver<Value>,
    uri: String,
    /// Numbers both the requests and the file's versions.
    counter: u32,
}

impl Server {
    /// Starts `RUST_ANALYZER` on the package at `root`, and waits until it has built the macros.
    pub fn start(root: &Path, target: &Path) -> Self {
        let mut process =
            Command::new(env::var_os("RUST_ANALYZER").unwrap_or("rust-analyzer".into()))
                .current_dir(root)
                .env("CARGO_TARGET_DIR", target)
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()
                .expect("rust-analyzer is installed");
        let mut output = BufReader::new(process.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || while read(&mut output).is_some_and(|it| sender.send(it).is_ok()) {});
        let root = format!("file://{}", root.display());
        let mut server = Self {
            process,
            messages,
            uri: format!("{root}/src/lib.rs"),
            counter: 0,
        };
        let parameters = json!({
            "rootUri": root,
            "capabilities": { "experimental": { "serverStatusNotification": true } },
            "initializationOptions": {
                "checkOnSave": false,
                "cachePriming": { "enable": false },
                "diagnostics": { "experimental": { "enable": true } },
            },
        });
        server.request("initialize", parameters).unwrap();
        server.send(json!({ "method": "initialized", "params": {} }));
        let status = server.receive(|it| it["params"]["quiescent"] == true);
        assert_ne!(status["params"]["health"], "error", "{status}");
        let file = json!({ "uri": server.uri, "languageId": "rust", "version": 0, "text": "" });
        server
            .send(json!({ "method": "textDocument/didOpen", "params": { "textDocument": file } }));
        server
    }

    pub fn set_text(&mut self, text: &str) {
        self.counter += 1;
        let file = json!({ "uri": self.uri, "version": self.counter });
        let change = json!({ "textDocument": file, "contentChanges": [{ "text": text }] });
        self.send(json!({ "method": "textDocument/didChange", "params": change }));
    }

    /// Sends the request `textDocument/{method}` about the file.
    pub fn ask(&mut self, method: &str, mut parameters: Value) -> Result<Value, Value> {
        parameters["textDocument"] = json!({ "uri": self.uri });
        self.request(&format!("textDocument/{method}"), parameters)
    }

    fn request(&mut self, method: &str, parameters: Value) -> Result<Value, Value> {
        loop {
            self.counter += 1;
            let id = self.counter;
            self.send(json!({ "id": id, "method": method, "params": parameters }));
            let mut answer = self.receive(|it| it["id"] == id && it["method"].is_null());
            match answer["error"]["code"].as_i64() {
                None => return Ok(answer["result"].take()),
                Some(code) if TRY_AGAIN.contains(&code) => {}
                Some(_) => return Err(answer["error"].take()),
            }
        }
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let (text, input) = (message.to_string(), self.process.stdin.as_mut().unwrap());
        write!(input, "Content-Length: {}\r\n\r\n{text}", text.len()).unwrap();
    }

    fn receive(&self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self.messages.recv_timeout(Duration::from_secs(600));
            let message = message.expect("rust-analyzer answers");
            if is_wanted(&message) {
                return message;
            }
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = (self.process.kill(), self.process.wait());
    }
}

fn read(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut headers = output.lines().map_while(Result::ok);
    let length = headers.find_map(|it| it.strip_prefix("Content-Length: ")?.parse().ok())?;
    headers.find(String::is_empty)?;
    let mut text = vec![0; length];
    output.read_exact(&mut text).ok()?;
    serde_json::from_slice(&text).ok()
}
