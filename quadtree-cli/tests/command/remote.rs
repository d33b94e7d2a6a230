//! Maps on a web server, which is always one of the test's own.

use quadtree_analysis::{Class, LoadedMap, Metadata};
use quadtree_dev::server::{Manner, Server};
use quadtree_dev::synthetic::white_noise;

use crate::Shell;

/// A shell that has `noise.tif`, of 64 tiles that hardly compress, and a server of its folder.
fn serve(manner: impl Fn(usize) -> Manner + Send + Sync + 'static) -> (Shell, Server) {
    let shell = Shell::new();
    let tree = quadtree_core::Quadtree::from_raster(&white_noise(2048, 2048, 1));
    let map = LoadedMap {
        tree: tree.map(|own| Class::from(u32::from(own))),
        metadata: Metadata::default(),
    };
    map.save(shell.path("noise.tif")).unwrap();
    let server = Server::start(&shell.path(""), manner).unwrap();
    (shell, server)
}

fn bytes_sent(server: &Server) -> usize {
    server.requests().iter().map(|(_, bytes)| bytes).sum()
}

/// All that a command which fails prints.
fn refusal(shell: &Shell, arguments: &str) -> String {
    let output = shell.command(arguments).output().unwrap();
    assert!(!output.status.success(), "{arguments}");
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

fn vrt(name: &str, relative: u8) -> String {
    let source = format!("<SourceFilename relativeToVRT='{relative}'>{name}</SourceFilename>");
    let band = format!("<VRTRasterBand><SimpleSource>{source}</SimpleSource></VRTRasterBand>");
    format!("<VRTDataset rasterXSize='2048' rasterYSize='2048'>{band}</VRTDataset>")
}

#[test]
fn two_passes_fetch_each_byte_once_in_a_few_requests() {
    let (shell, server) = serve(|_| Manner::Proper);
    let work = "--select 1 --min-area 9 -o";
    shell.run(&format!("sieve {}/noise.tif {work} far.tif", server.url));
    shell.run(&format!("sieve noise.tif {work} near.tif"));
    assert_eq!(shell.read("far.tif"), shell.read("near.tif"));
    assert!(server.requests().len() < 8 && bytes_sent(&server) <= shell.read("noise.tif").len());
}

#[test]
fn a_window_fetches_little_more_than_its_tile() {
    let (shell, server) = serve(|_| Manner::Proper);
    shell.run(&format!(
        "window {}/noise.tif --rect 1030,1030,9,9 -o far.tif",
        server.url
    ));
    assert!(bytes_sent(&server) < shell.read("noise.tif").len() / 8);
}

#[test]
fn other_formats_come_in_order() {
    let (shell, server) = serve(|_| Manner::Proper);
    shell.run("export noise.tif -o noise.png");
    assert_eq!(
        shell.json(&format!("measure {}/noise.png", server.url)),
        shell.json("measure noise.png")
    );
    assert!(server.requests().len() < 8);
}

#[test]
fn a_server_that_misbehaves_gives_the_same_answer() {
    let manners: [fn(usize) -> Manner; 4] = [
        |request| {
            [Manner::Status(503), Manner::Proper, Manner::Status(429)]
                .get(request)
                .copied()
                .unwrap_or(Manner::Proper)
        },
        |request| {
            if request % 2 == 0 {
                Manner::Cut
            } else {
                Manner::Proper
            }
        },
        |_| Manner::Stingy,
        |_| Manner::Whole,
    ];
    for manner in manners {
        let (shell, server) = serve(manner);
        let far = shell.json(&format!("info {}/land-use-2020.tif", server.url));
        assert_eq!(far, shell.json("info land-use-2020.tif"));
        assert!(bytes_sent(&server) < 3 * shell.read("land-use-2020.tif").len());
    }
}

#[test]
fn what_cannot_be_mended_is_named_and_nothing_is_written() {
    type Behaviour = fn(usize) -> Manner;
    let failures: [(Behaviour, &str); 3] = [
        (|_| Manner::Status(403), "403 Forbidden"),
        (|_| Manner::Status(500), "in 5 attempts"),
        (
            |request| {
                if request < 2 {
                    Manner::Proper
                } else {
                    Manner::Changed
                }
            },
            "changed",
        ),
    ];
    for (manner, cause) in failures {
        let (shell, server) = serve(manner);
        let message = refusal(
            &shell,
            &format!("export {}/noise.tif?sig=hush -o out.tif", server.url),
        );
        assert!(
            message.contains(cause) && message.contains("noise.tif") && !message.contains("hush"),
            "{message}"
        );
        assert!(!shell.path("out.tif").exists());
    }
}

#[test]
fn a_query_goes_to_the_server_and_nowhere_else() {
    let (shell, server) = serve(|_| Manner::Proper);
    let [a, b] =
        ["2000", "2020"].map(|year| format!("{}/land-use-{year}.tif?sig=hush", server.url));
    let printed = [
        shell.run(&format!("zonal {a} {b} --like={a} --grid 256 -o table.csv")),
        shell.run(&format!("render {a} -o figure.svg")),
        refusal(&shell, &format!("info {a} {b}")),
        refusal(&shell, &format!("export {a} -o {b}")),
    ];
    let written =
        ["table.csv", "figure.svg"].map(|name| String::from_utf8(shell.read(name)).unwrap());
    assert!(!printed.concat().contains("hush") && !written.concat().contains("hush"));
    assert!(written[0].contains("land-use-2020,"));
    assert!(
        server
            .requests()
            .iter()
            .all(|(target, _)| target.ends_with(".tif?sig=hush"))
    );
}

#[test]
fn a_vrt_may_name_remote_files_but_a_remote_one_no_local_file() {
    let (shell, server) = serve(|_| Manner::Proper);
    let (url, right) = (&server.url, shell.json("measure noise.tif --select 1"));
    shell.write("a.vrt", vrt(&format!("/vsicurl/{url}/noise.tif"), 0));
    shell.write("b.vrt", vrt("noise.tif", 1));
    for map in [
        "a.vrt".into(),
        format!("{url}/a.vrt"),
        format!("{url}/b.vrt?x=y/z"),
    ] {
        assert_eq!(shell.json(&format!("measure {map} --select 1")), right);
    }
    let local = shell.path("noise.tif").display().to_string();
    for (name, relative) in [("noise.tif", 0), (&local, 0), (&local, 1)] {
        shell.write("c.vrt", vrt(name, relative));
        assert!(
            refusal(&shell, &format!("info {url}/c.vrt")).contains("may not name the local file")
        );
    }
}

#[test]
fn a_proxy_is_gone_through() {
    let (shell, server) = serve(|_| Manner::Proper);
    let proxy = Server::start(&shell.path(""), |_| Manner::Status(403)).unwrap();
    let mut command = shell.command(&format!("info {}/noise.tif", server.url));
    let output = command
        .env_clear()
        .env("http_proxy", &proxy.url)
        .output()
        .unwrap();
    assert!(
        !output.status.success() && server.requests().is_empty() && !proxy.requests().is_empty()
    );
}
