// Works the app's controls from within its page, and writes what it sees to Firefox's standard output.
/** A family, and a stop of its size slider. The second problem is large enough for tuning. */
const PROBLEMS = [
  ['maxcut', 0],
  ['theta', 5],
];

const byId = (id) => document.getElementById(id);
const pause = () => new Promise((resolve) => setTimeout(resolve, 200));

function choose(id, value) {
  byId(id).value = value;
  for (const type of ['input', 'change']) byId(id).dispatchEvent(new Event(type, { bubbles: true }));
}

const withText = (selector, text) =>
  [...document.querySelectorAll(selector)].find((x) => x.textContent.trim() === text);
const figure = (label) => withText('#headline dt', label).nextElementSibling.textContent;

async function solve(family, stop, backend) {
  choose('family', family);
  choose('size', stop);
  choose('backend', backend);
  await pause();
  withText('button', 'Solve').click();
  do await pause();
  while (byId('status').classList.contains('busy'));
  if (!byId('solve-error').hidden) throw new Error(byId('solve-error').textContent);
  const [problem, status] = ['result-title', 'status'].map((id) => byId(id).textContent);
  return { problem, backend, status, objective: figure('Objective'), iterations: figure('Iterations') };
}

async function solveAll() {
  while (byId('gpu-chip').textContent.startsWith('Looking')) await pause();
  if (byId('webgpu-option').disabled) throw new Error(byId('gpu-chip').title);
  const pairs = [];
  for (const problem of PROBLEMS) pairs.push([await solve(...problem, 'webgpu'), await solve(...problem, 'wasm')]);
  const [tuned] = await (await caches.open('selfreg')).matchAll();
  if (!tuned) throw new Error('no variant of the product was remembered');
  return { pairs, variant: await tuned.json() };
}

solveAll()
  .catch((error) => ({ error: `${error}` }))
  .then((outcome) => globalThis.dump(`\nOUTCOME ${JSON.stringify(outcome)}\n`));
