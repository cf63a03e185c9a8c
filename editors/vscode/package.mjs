// Builds treebank-ls.vsix with the server inside: `node editors/vscode/package.mjs [PLATFORM OUTPUT]`.
// TREEBANK_LS names a server that is already built, which another platform than this one needs.

import { execFileSync, execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const here = import.meta.dirname;
const root = path.resolve(here, "../..");
const platform = process.argv[2] ?? `${process.platform}-${process.arch === "arm" ? "armhf" : process.arch}`;
const output = path.resolve(process.argv[3] ?? path.join(here, "treebank-ls.vsix"));
const program = platform.startsWith("win32") ? "treebank-ls.exe" : "treebank-ls";

/** @returns {string} the path of a release build */
function buildServer() {
  execFileSync("cargo", ["build", "--release", "--locked"], { cwd: root, stdio: "inherit" });
  return path.resolve(root, process.env.CARGO_TARGET_DIR ?? "target", "release", program);
}

/** @returns {string} the licences of the project and of the packages that are bundled with it */
function licences() {
  /** @type {{packages: Record<string, {dev?: boolean}>}} */
  const lock = JSON.parse(fs.readFileSync("package-lock.json", "utf8"));
  const bundled = Object.keys(lock.packages).filter((name) => name && !lock.packages[name]?.dev);
  const files = [root, ...bundled].flatMap((folder) =>
    fs.readdirSync(folder).flatMap((name) => (/^licen[cs]e/i.test(name) ? [path.join(folder, name)] : [])),
  );
  return [...files, path.join(root, "models/README.md")]
    .filter((file) => fs.existsSync(file))
    .map((file) => `==> ${path.relative(root, file)} <==\n\n${fs.readFileSync(file, "utf8")}`)
    .join("\n\n");
}

const server = process.env.TREEBANK_LS ? path.resolve(process.env.TREEBANK_LS) : buildServer();
process.chdir(here);
const installed = fs.statSync("node_modules/.package-lock.json", { throwIfNoEntry: false });
if (!installed || installed.mtimeMs < fs.statSync("package-lock.json").mtimeMs) {
  execSync("npm ci", { stdio: "inherit" });
}

const { build } = await import("esbuild");
await build({
  entryPoints: ["src/extension.ts"],
  outfile: "dist/extension.js",
  platform: "node",
  external: ["vscode"],
  bundle: true,
  target: "es2022",
});
await build({ entryPoints: ["src/panel/main.ts"], outfile: "dist/panel.js", bundle: true, target: "es2022" });
fs.rmSync("server", { recursive: true, force: true });
fs.cpSync(server, path.join("server", program), { dereference: true });
fs.cpSync(path.join(root, "samples"), "dist/samples", { recursive: true });
fs.writeFileSync("LICENSE.txt", licences());

const { createVSIX } = await import("@vscode/vsce");
await createVSIX({
  packagePath: output,
  target: platform,
  dependencies: false,
  allowMissingRepository: true,
});
