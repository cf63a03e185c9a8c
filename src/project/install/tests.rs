//! Installs a tiny encoder from a server on loopback, which can be told to go wrong.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;

use parking_lot::Mutex;

use super::*;
use crate::model::tiny;

#[derive(Clone, Copy, Default)]
struct Faults {
    /// It hangs up after this many bytes of each answer.
    cut_after: Option<usize>,
    /// It sends nothing beyond this place in a file.
    stuck_at: Option<usize>,
    ignores_ranges: bool,
    garbles: bool,
    refuses: bool,
}

#[derive(Default)]
struct Hub {
    faults: Mutex<Faults>,
    /// Each file that was sent, with the place from which it was asked for; and each tunnel.
    log: Mutex<Vec<(String, usize)>>,
}

impl Hub {
    /// Like the real one, it redirects to where the files are. It serves as a proxy to itself too.
    fn answer(&self, mut stream: TcpStream) -> io::Result<()> {
        let lines = BufReader::new(&stream).lines().map_while(Result::ok);
        let head: Vec<String> =
            lines.take_while(|line| !line.is_empty()).map(|line| line.to_lowercase()).collect();
        let (path, faults) = (head[0].split(' ').nth(1).unwrap(), *self.faults.lock());
        let reply = |stream: &mut TcpStream, status: &str, header: String| {
            write!(stream, "HTTP/1.1 {status}\r\n{header}\r\nConnection: close\r\n\r\n")
        };
        if head[0].starts_with("connect") {
            self.log.lock().push(("tunnel".into(), 0));
            stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n")?;
            return self.answer(stream);
        } else if faults.refuses {
            return reply(&mut stream, "403 Forbidden", "Content-Length: 0".into());
        } else if let Some(name) = path.strip_prefix("/facebookai/xlm-roberta-base/resolve/main/") {
            return reply(&mut stream, "302 Found", format!("Location: /{name}\r\nContent-Length: 0"));
        }
        let mut bytes = tiny::published()[usize::from(path.ends_with("json"))].clone();
        bytes[99] ^= u8::from(faults.garbles);
        let asked =
            head.iter().find_map(|line| line.strip_prefix("range: bytes=")?.strip_suffix('-')?.parse().ok());
        self.log.lock().push((path.into(), asked.unwrap_or(0)));
        let start = asked.filter(|_| !faults.ignores_ranges).unwrap_or(0);
        reply(
            &mut stream,
            if start > 0 { "206 Partial Content" } else { "200 OK" },
            format!("Content-Length: {}", bytes.len() - start),
        )?;
        let end = [faults.cut_after.map(|count| start + count), faults.stuck_at]
            .into_iter()
            .flatten()
            .fold(bytes.len(), usize::min);
        stream.write_all(&bytes[start..end.max(start)])
    }
}

struct Scene {
    hub: Arc<Hub>,
    folder: tempfile::TempDir,
    installer: Installer,
}

impl Scene {
    fn new(faults: Faults) -> Self {
        let (listener, hub) = (
            TcpListener::bind("127.0.0.1:0").unwrap(),
            Arc::new(Hub { faults: faults.into(), ..Hub::default() }),
        );
        let (endpoint, serving) = (format!("http://{}", listener.local_addr().unwrap()), hub.clone());
        std::thread::spawn(move || {
            listener.incoming().flatten().for_each(|stream| drop(serving.answer(stream)))
        });
        let [weights, tokenizer] = tiny::published();
        let files =
            [("model.safetensors", weights), ("tokenizer.json", tokenizer)].map(|(name, bytes)| Published {
                name,
                size: bytes.len() as u64,
                sha256: Sha256::digest(&bytes).iter().map(|byte| format!("{byte:02x}")).collect(),
            });
        let folder = tempfile::tempdir().unwrap();
        let (target, hub_cache) = (folder.path().join("multi/encoder"), Some(folder.path().join("hub")));
        Self { hub, folder, installer: Installer { files, target, endpoint, proxy: None, hub_cache } }
    }

    fn install(&self, from: Option<&Path>) -> Result<bool, String> {
        self.installer.install(from, &|_| {}, &|_: &str, _| true).map_err(|error| error.to_string())
    }

    fn fails_with(&self, from: Option<&Path>, cause: &str) {
        let error = self.install(from).unwrap_err();
        assert!(error.contains(cause) && !self.installer.target.exists(), "{error}");
    }

    fn succeeds(&self, from: Option<&Path>) {
        assert_eq!(self.install(from), Ok(true));
        assert!(is_encoder_intact(&self.installer.target) && !self.installer.partial().exists());
    }

    fn lay_out(&self, folder: &str) -> PathBuf {
        let folder = self.folder.path().join(folder);
        fs::create_dir_all(&folder).unwrap();
        self.installer
            .files
            .iter()
            .zip(tiny::published())
            .for_each(|(file, bytes)| fs::write(folder.join(file.name), bytes).unwrap());
        folder
    }

    fn requests(&self) -> Vec<(String, usize)> {
        std::mem::take(&mut self.hub.log.lock())
    }
}

#[test]
fn it_states_the_size_before_it_downloads_and_downloads_once() {
    let (scene, said) = (Scene::new(Faults::default()), Mutex::new(Vec::new()));
    let say = |note: &str| said.lock().push((note.to_owned(), scene.hub.log.lock().len()));
    assert!(scene.installer.install(None, &say, &|_: &str, _| true).unwrap());
    let size = DecimalBytes(scene.installer.files.iter().map(|file| file.size).sum());
    assert!(matches!(&said.lock()[..], [(note, 0)] if note.starts_with(&format!("Downloading {size} "))));
    assert_eq!((scene.install(None), scene.requests().len()), (Ok(false), 2));
}

#[test]
fn a_cut_connection_is_taken_up_again() {
    let scene = Scene::new(Faults { cut_after: Some(100_000), ..Faults::default() });
    scene.succeeds(None);
    assert_eq!(
        scene.requests().iter().map(|request| request.1).take(3).collect::<Vec<_>>(),
        [0, 100_000, 200_000]
    );
}

#[test]
fn a_later_run_goes_on_from_a_failed_one_whether_the_server_takes_ranges_or_not() {
    for ignores_ranges in [false, true] {
        let scene = Scene::new(Faults { stuck_at: Some(5000), ..Faults::default() });
        scene.fails_with(None, "Run the command again");
        scene.requests();
        *scene.hub.faults.lock() = Faults { ignores_ranges, ..Faults::default() };
        scene.succeeds(None);
        assert_eq!(scene.requests(), [("/model.safetensors".into(), 5000), ("/tokenizer.json".into(), 0)]);
    }
}

#[test]
fn a_wrong_checksum_is_refused_and_a_spoilt_remainder_is_fetched_afresh() {
    let scene = Scene::new(Faults { garbles: true, ..Faults::default() });
    scene.fails_with(None, "wrong checksum");
    assert_eq!(fs::read_dir(scene.installer.partial()).unwrap().count(), 0);
    *scene.hub.faults.lock() = Faults::default();
    fs::write(scene.installer.partial().join("model.safetensors"), "spoilt").unwrap();
    scene.succeeds(None);
}

#[test]
fn a_refusal_is_named() {
    Scene::new(Faults { refuses: true, ..Faults::default() }).fails_with(None, "the server answered 403");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_named_and_installs_nothing() {
    let scene = Scene::new(Faults::default());
    fs::create_dir_all(scene.installer.partial()).unwrap();
    std::os::unix::fs::symlink("/dev/full", scene.installer.partial().join("model.safetensors")).unwrap();
    scene.fails_with(None, "No space left");
}

#[test]
fn of_two_installs_at_once_one_does_the_work() {
    let scene = Scene::new(Faults { cut_after: Some(50_000), ..Faults::default() });
    let mut outcomes = std::thread::scope(|scope| {
        [(); 2].map(|()| scope.spawn(|| scene.install(None))).map(|run| run.join().unwrap())
    });
    outcomes.sort();
    assert_eq!(outcomes, [Ok(false), Ok(true)]);
    assert!(is_encoder_intact(&scene.installer.target));
}

#[test]
fn it_can_be_cancelled() {
    let scene = Scene::new(Faults::default());
    let outcome = scene.installer.install(None, &|_| {}, &|_: &str, done| done == 0.0);
    assert!(matches!(outcome, Err(InstallError::Cancelled)) && !scene.installer.target.exists());
}

#[test]
fn a_proxy_is_used() {
    let mut scene = Scene::new(Faults::default());
    scene.installer.proxy = ureq::Proxy::new(&scene.installer.endpoint).ok();
    scene.succeeds(None);
    assert_eq!(scene.requests()[0].0, "tunnel");
}

#[test]
fn a_sound_copy_in_the_hugging_face_cache_is_used_and_left_there() {
    let scene = Scene::new(Faults::default());
    let snapshot = scene.lay_out("hub/models--FacebookAI--xlm-roberta-base/snapshots/abc");
    fs::write(snapshot.join("tokenizer.json"), "{}").unwrap();
    scene.succeeds(None);
    assert_eq!(scene.requests(), [("/tokenizer.json".into(), 0)]);
    assert!(snapshot.join("model.safetensors").exists());
}

#[test]
fn from_a_folder_the_network_is_never_used() {
    let scene = Scene::new(Faults::default());
    scene.fails_with(Some(scene.folder.path()), "needs model.safetensors and tokenizer.json");
    let folder = scene.lay_out("stick");
    fs::write(folder.join("tokenizer.json"), tiny::published()[1].to_ascii_uppercase()).unwrap();
    scene.fails_with(Some(&folder), "tokenizer.json has the wrong checksum");
    scene.succeeds(Some(&scene.lay_out("stick")));
    assert_eq!(scene.requests(), []);
}

#[test]
fn installing_again_mends_damage_and_removing_leaves_nothing() {
    let scene = Scene::new(Faults::default());
    scene.succeeds(None);
    let mut bytes = fs::read(&scene.installer.target).unwrap();
    *bytes.last_mut().unwrap() ^= 1;
    fs::write(&scene.installer.target, bytes).unwrap();
    scene.succeeds(None);
    assert_eq!([(); 2].map(|()| scene.installer.remove(&|_| {}).unwrap()), [true, false]);
    assert!(!scene.installer.target.exists());
}
