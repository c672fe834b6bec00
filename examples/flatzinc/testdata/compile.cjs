// Compiles models with the WebAssembly build of MiniZinc in the npm package minizinc.
//
//	node compile.cjs PACKAGE LIBRARY MODEL.mzn...
//
// Each MODEL.fzn is written beside its model, and so is MODEL.std.fzn, which uses
// no solver's library. Under Node the package itself only runs a native MiniZinc,
// so this script stands in for the browser that its web worker expects.
const fs = require("node:fs");
const path = require("node:path");
const vm = require("node:vm");

const [directory, library, ...models] = process.argv.slice(2);
const dist = (name) => path.resolve(directory, "dist", name);

let listener, awaited, hear;
Object.assign(globalThis, {
  require,
  __dirname,
  addEventListener: (_, f) => (listener = f),
  postMessage: (message) => message.type === awaited && hear(message),
});
vm.runInThisContext(fs.readFileSync(dist("minizinc-worker.js"), "utf8"));

function ask(data, answer = "exit") {
  return new Promise((resolve) => {
    [awaited, hear] = [answer, resolve];
    listener({ data });
  });
}

async function main() {
  await ask({ wasmURL: dist("minizinc.wasm"), dataURL: dist("minizinc.data") }, "ready");
  const files = {};
  for (const name of fs.readdirSync(library)) {
    files["mznlib/" + name] = fs.readFileSync(path.join(library, name), "utf8");
  }
  console.log((await ask({ args: ["--version"] })).stdout);
  for (const model of models) {
    files["m.mzn"] = fs.readFileSync(model, "utf8");
    for (const [globals, suffix] of [["/minizinc/mznlib", ".fzn"], ["std", ".std.fzn"]]) {
      const args = ["--solver", "gecode", "-G", globals, "-c", "--fzn", "m.fzn", "--ozn", "m.ozn", "m.mzn"];
      const result = await ask({ files, args, outputFiles: ["m.fzn"] });
      if (result.code !== 0) {
        console.error(model, result.stderr ?? result.message);
        process.exitCode = 1;
      } else {
        fs.writeFileSync(model.replace(/\.mzn$/, suffix), result.outputFiles["m.fzn"]);
      }
    }
  }
}

main();
