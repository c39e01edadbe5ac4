/** The explorer's page: it holds the inputs and the step, and asks the extension for the rest. */
import type { Analysis, FromPage, Inputs, ToPage } from '../src/explorer/messages';
import { byId, field } from './dom';
import { drawAnalysis, drawStep } from './render';

declare function acquireVsCodeApi(): {
  postMessage(message: FromPage): void;
  getState(): Inputs | undefined;
  setState(inputs: Inputs): void;
};

const FIRST_INPUTS: Inputs = {
  pattern: '(a|b)*abb',
  syntax: 'regex',
  flags: '',
  sample: 'abab',
  method: 'brzozowski',
  other: '',
};
const NAMES = Object.keys(FIRST_INPUTS) as (keyof Inputs)[];

const vscode = acquireVsCodeApi();
const slider = field('step');
let analysis: Analysis | undefined;

function read(): Inputs {
  const inputs = { ...FIRST_INPUTS };
  for (const name of NAMES) inputs[name] = field(name).value;
  return inputs;
}

function write(inputs: Partial<Inputs>): void {
  for (const name of NAMES) field(name).value = inputs[name] ?? field(name).value;
  changed(inputs.sample !== undefined);
}

/** Typing a sample runs it to its end; other changes keep the step. */
function changed(sampleChanged: boolean): void {
  const inputs = read();
  if (sampleChanged) slider.value = slider.max = String(Array.from(inputs.sample).length);
  vscode.setState(inputs);
  vscode.postMessage({ type: 'analyse', inputs });
}

function step(by: number): void {
  slider.valueAsNumber += by;
  if (analysis?.inputs.sample === field('sample').value) drawStep(analysis, slider.valueAsNumber);
}

for (const name of NAMES)
  field(name).addEventListener('input', () => {
    changed(name === 'sample');
  });
slider.addEventListener('input', () => {
  step(0);
});
byId('back').addEventListener('click', () => {
  step(-1);
});
byId('forward').addEventListener('click', () => {
  step(1);
});
byId('save').addEventListener('click', () => {
  vscode.postMessage({ type: 'save', inputs: read() });
});
byId('sample').addEventListener('keydown', event => {
  if (event.key !== 'ArrowUp' && event.key !== 'ArrowDown') return;
  event.preventDefault();
  step(event.key === 'ArrowUp' ? -1 : 1);
});
byId('results').addEventListener('click', ({ target }) => {
  const word = (target as HTMLElement).dataset.word;
  if (word === undefined) return;
  write({ sample: word });
  field('sample').focus();
});

window.addEventListener('message', ({ data }: MessageEvent<ToPage>) => {
  if (data.type === 'load') {
    write({ ...data.pattern, sample: '', other: '' });
    field('sample').focus();
  } else {
    analysis = data.analysis;
    drawAnalysis(analysis);
    step(0);
  }
});

write(vscode.getState() ?? FIRST_INPUTS);
field('pattern').focus();
vscode.postMessage({ type: 'ready' });
