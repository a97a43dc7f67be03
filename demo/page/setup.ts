// The side panel that the solve and the comparison share: which problem, and with which settings.
import type { AlgorithmName, BackendName } from 'selfreg';
import type { Settings } from '../worker/solve.js';
import type { Family, Source } from '../worker/source.js';
import { byId, element, input, select, setOptions, setText, show } from './dom.js';
import { FAMILIES, familyOptions } from './families.js';
import { bytes } from './format.js';

const ALGORITHMS: Record<AlgorithmName, string> = {
  dynamic: 'Dynamic (recommended)',
  'large-update': 'Large update',
  'small-update': 'Small update',
  adaptive: 'Adaptive',
  'predictor-corrector': 'Predictor-corrector',
  infeasible: 'Infeasible start',
};

const form = byId<HTMLFormElement>('setup');
let file: File | undefined;

const family = (): Family => select('family').value as Family;
const size = (): number => FAMILIES[family()].sizes[input('size').valueAsNumber];
export const seed = (): number => input('seed').valueAsNumber || 0;

export function chosenSettings(): Settings {
  const kernel = select('kernel').value === 'other' ? input('other-kernel').value.trim() : select('kernel').value;
  return {
    backend: select('backend').value as BackendName,
    algorithm: select('algorithm').value as AlgorithmName,
    kernel: kernel || undefined,
    tolerance: Number(select('tolerance').value),
  };
}

function chosenSource(): Source | undefined {
  if (!input('from-file').checked) return { family: family(), size: size(), seed: seed() };
  const readAs = select('read-as').value as 'problem' | 'maxcut' | 'theta';
  return file && { file, readAs, relaxIntegers: input('relax').checked };
}

export function titleOf(source: Source): string {
  if ('file' in source) return source.file.name;
  const { title, describe } = FAMILIES[source.family];
  return `${title}, ${describe(source.size)}`;
}

function refresh(): void {
  const fromFile = input('from-file').checked;
  show('file-fields', fromFile);
  show('generator-fields', !fromFile);
  // A hidden field must not hold up the form's validation.
  input('seed').disabled = fromFile;
  show('other-kernel-field', select('kernel').value === 'other');
  const described = FAMILIES[family()].describe(size());
  setText('size-value', described);
  input('size').ariaValueText = described;
}

function chooseFamily(chosen: Family): void {
  const { sizes, example, about } = FAMILIES[chosen];
  select('family').value = chosen;
  input('size').max = String(sizes.length - 1);
  input('size').valueAsNumber = sizes.indexOf(example);
  setText('family-about', about);
  refresh();
}

function chooseFile(chosen: File): void {
  file = chosen;
  input('from-file').checked = true;
  setText('file-name', chosen.name);
  setText('file-about', `${bytes(chosen.size)}. Drop or choose another.`);
  refresh();
}

function initExamples(): void {
  for (const [name, { title, about, formula }] of Object.entries(FAMILIES)) {
    const lines = [element('strong', '', title), element('span', 'hint', about), element('var', '', formula)];
    const example = byId('examples').appendChild(element('button', '', ...lines));
    example.onclick = () => {
      input('from-generator').checked = true;
      chooseFamily(name as Family);
      byId('run').focus({ preventScroll: true });
      form.requestSubmit();
    };
  }
}

function initDropping(): void {
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    show('drop-cover');
  });
  addEventListener('dragleave', ({ relatedTarget }) => relatedTarget || show('drop-cover', false));
  addEventListener('drop', (event) => {
    show('drop-cover', false);
    const dropped = event.dataTransfer?.files[0];
    if (!dropped) return;
    event.preventDefault();
    chooseFile(dropped);
    form.requestSubmit();
  });
}

export function initSetup(onRun: (source: Source) => void): void {
  setOptions('family', familyOptions);
  setOptions('algorithm', Object.entries(ALGORITHMS));
  chooseFamily('maxcut');
  initExamples();
  initDropping();
  select('family').oninput = () => chooseFamily(family());
  input('file').onchange = () => {
    const chosen = input('file').files?.[0];
    if (chosen) chooseFile(chosen);
    // Otherwise choosing the same file again, after mending it, would go unnoticed.
    input('file').value = '';
  };
  form.oninput = refresh;
  form.onsubmit = (event) => {
    event.preventDefault();
    const source = chosenSource();
    if (source) onRun(source);
    else input('file').click();
  };
}
