//! The explorer's routes, and the guards that keep other sites and runaway requests out.

use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use axum::Router;
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};

use crate::error::{Error, Result};
use crate::explore::{Patience, examples, reply};
use crate::limits::{EXPLORE_BYTES, EXPLORE_MEGABYTES, EXPLORE_SECONDS};

const POLICY: &str =
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";
/// Work that cannot be stopped at once, like an atlas, keeps its thread for a while after it has been abandoned.
const MOST_AT_WORK: usize = 64;
const SCRIPT: &str = "text/javascript; charset=utf-8";
const FILES: [(&str, &str, &str); 12] = [
    ("/", "text/html; charset=utf-8", include_str!("../explore/page/index.html")),
    ("/page.css", "text/css; charset=utf-8", include_str!("../explore/page/page.css")),
    ("/dom.js", SCRIPT, include_str!("../explore/page/dom.js")),
    ("/engine.js", SCRIPT, include_str!("../explore/page/engine.js")),
    ("/link.js", SCRIPT, include_str!("../explore/page/link.js")),
    ("/files.js", SCRIPT, include_str!("../explore/page/files.js")),
    ("/controls.js", SCRIPT, include_str!("../explore/page/controls.js")),
    ("/messages.js", SCRIPT, include_str!("../explore/page/messages.js")),
    ("/journal.js", SCRIPT, include_str!("../explore/page/journal.js")),
    ("/pointer.js", SCRIPT, include_str!("../explore/page/pointer.js")),
    ("/main.js", SCRIPT, include_str!("../explore/page/main.js")),
    ("/view.js", SCRIPT, include_str!("../explore/page/view.js")),
];

pub(super) struct Server {
    listener: TcpListener,
    port: u16,
}

impl Server {
    pub fn bind(port: u16) -> Result<Self> {
        let bound = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).and_then(|listener| {
            listener.set_nonblocking(true)?;
            Ok(Self { port: listener.local_addr()?.port(), listener })
        });
        bound.map_err(|cause| {
            Error::new(format!("cannot listen on port {port}: {cause}")).help("--port 0 picks a free one")
        })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    /// Serves until the process ends. The page opens on the scenario `opening`.
    pub fn serve(self, opening: &str) -> Result<()> {
        let examples = examples(opening);
        let mut routes = Router::new()
            .route("/examples", get(|| async { as_json(examples) }))
            .route("/run", post(|body| work("run", body)).layer(DefaultBodyLimit::max(EXPLORE_BYTES)))
            .route(
                "/open",
                post(|body| work("open", body)).layer(DefaultBodyLimit::max((EXPLORE_MEGABYTES as usize + 1) << 20)),
            );
        for (path, kind, content) in FILES {
            routes = routes.route(path, get(move || async move { ([(header::CONTENT_TYPE, kind)], content) }));
        }
        let routes = routes.layer(middleware::from_fn_with_state(self.port, guard));
        let runtime =
            tokio::runtime::Builder::new_current_thread().enable_all().max_blocking_threads(MOST_AT_WORK).build();
        let serving = async { axum::serve(tokio::net::TcpListener::from_std(self.listener)?, routes).await };
        runtime
            .and_then(|runtime| runtime.block_on(serving))
            .map_err(|cause| Error::new(format!("the server failed: {cause}")))
    }
}

fn as_json(text: String) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], text).into_response()
}

/// A foreign Host is another site whose name was pointed here; a foreign Origin is its script.
async fn guard(State(port): State<u16>, request: Request, next: Next) -> Response {
    let is_ours = |value: &HeaderValue, scheme: &str| {
        let hosts = ["127.0.0.1", "localhost"].map(|host| format!("{scheme}{host}"));
        hosts.iter().any(|host| *value == format!("{host}:{port}") || (port == 80 && value == host))
    };
    let headers = request.headers();
    if !headers.get(header::HOST).is_some_and(|host| is_ours(host, ""))
        || !headers.get_all(header::ORIGIN).iter().all(|origin| is_ours(origin, "http://"))
    {
        return (StatusCode::FORBIDDEN, "polyflow answers only its own page\n").into_response();
    }
    let mut response = next.run(request).await;
    let added = [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    response.headers_mut().extend(added.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}

/// When the page abandons a request, its handler is dropped, and this with it.
struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

async fn work(route: &'static str, body: Bytes) -> Response {
    let (cancel, allowed) = (CancelOnDrop(Arc::default()), Duration::from_secs(EXPLORE_SECONDS));
    let patience =
        Patience { is_cancelled: Arc::clone(&cancel.0), deadline: Some(Instant::now() + allowed), is_hurried: false };
    let work = tokio::task::spawn_blocking(move || reply(route, &body, patience));
    match tokio::time::timeout(2 * allowed, work).await {
        Ok(Ok(Ok(answer))) => as_json(answer),
        Ok(Ok(Err(fault))) => (StatusCode::BAD_REQUEST, fault + "\n").into_response(),
        Ok(Err(_)) => (StatusCode::INTERNAL_SERVER_ERROR, "the engine failed on this scenario\n").into_response(),
        Err(_) => (StatusCode::SERVICE_UNAVAILABLE, "this takes too long here; use polyflow run\n").into_response(),
    }
}
