// As loop.c.
function batch(x, calls) {
  const copies = [x, x]; // V8 moves a plain x * x out of the loop
  const start = performance.now();
  for (let i = 0; i < calls; i++) {
    globalThis.product = copies[i & 1] * copies[i & 1];
  }
  return 1e6 * (performance.now() - start);
}

let x;
require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  if (x === undefined) x = BigInt("0x" + line);
  else process.stdout.write(`${batch(x, Number(line))}\n`);
});
