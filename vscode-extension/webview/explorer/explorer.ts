/** The explorer's page: it holds the inputs and the step, and asks the extension for the rest. */
import type { Analysis, Fields, FromPage, Inputs, Saved, Source, ToPage } from '../../src/explorer/messages';
import type { Method } from '../../src/protocol';
import { byId, field } from '../dom';
import { drawAutomaton, drawComparison, zoom } from './automaton';
import { drawMeaning } from './meaning';
import { drawStep } from './stepper';
import { drawSample, drawTrial } from './trial';

declare function acquireVsCodeApi(): {
  postMessage(message: FromPage): void;
  getState(): Partial<Fields> | undefined;
  setState(fields: Fields): void;
};

const FIRST_FIELDS: Fields = {
  pattern: '(a|b)*abb',
  syntax: 'regex',
  flags: '',
  sample: '',
  replacement: '',
  method: 'brzozowski',
  other: '',
};
const NAMES = Object.keys(FIRST_FIELDS) as (keyof Fields)[];
/** The most characters that the server steps through. */
const LONGEST_WORD = 10_000;
const ZOOM_STEP = 1.25;

const vscode = acquireVsCodeApi();
const [slider, pattern, sample] = [field('step'), field('pattern'), field('sample')];
let analysis: Analysis | undefined;
let source: Source | undefined;
let asked: Inputs | undefined;
/** A text field turns CR into LF. The pattern as it was loaded stands until it is edited, so that writing it back loses none. */
let loaded: { shown: string; pattern: string } | undefined;

function read(): Inputs {
  const fields = { ...FIRST_FIELDS };
  for (const name of NAMES) fields[name] = field(name).value;
  if (loaded?.shown === fields.pattern) fields.pattern = loaded.pattern;
  const lines = fields.sample.split('\n');
  const line = fields.sample.slice(0, sample.selectionEnd ?? 0).split('\n').length - 1;
  // After a final Enter, the line before is still the one of interest.
  const shown = line === lines.length - 1 && !lines[line] ? line - 1 : line;
  byId('line').textContent = lines.length > 1 ? `line ${String(shown + 1)}` : '';
  const word = lines[shown];
  const caret = Array.from(pattern.value.slice(0, pattern.selectionStart ?? 0)).length;
  return {
    ...fields,
    method: fields.method as Method,
    complete: field('complete').checked && !field('complete').disabled,
    word: word !== undefined && word.length <= LONGEST_WORD ? word : undefined,
    cursor: document.activeElement === pattern ? caret : undefined,
    width: Math.max(byId('railroad').clientWidth, 200),
  };
}

function write(fields: Partial<Fields>): void {
  for (const name of NAMES) field(name).value = fields[name] ?? field(name).value;
  if (fields.pattern !== undefined) loaded = { shown: pattern.value, pattern: fields.pattern };
  changed();
}

/** Asks again if anything has changed. A new line to step through is run to its end. */
function changed(): void {
  field('complete').disabled = !['brzozowski', 'minimal', 'subset'].includes(field('method').value);
  const inputs = read();
  if (JSON.stringify(inputs) === JSON.stringify(asked)) return;
  if (inputs.word !== asked?.word) slider.value = slider.max = String(Array.from(inputs.word ?? '').length);
  if (inputs.sample !== asked?.sample) drawSample(inputs.sample, []);
  asked = inputs;
  pattern.style.height = '0';
  pattern.style.height = `${String(pattern.scrollHeight + 2)}px`;
  drawSource();
  vscode.setState(inputs);
  vscode.postMessage({ type: 'analyse', inputs });
}

function drawSource(): void {
  byId('source').hidden = !source;
  const isEdited = asked?.pattern !== source?.pattern || asked?.flags !== source?.flags;
  const isValid = !analysis || 'value' in analysis.explanation;
  field('write-back').disabled = !isEdited || !isValid || asked?.syntax !== source?.syntax;
  byId('write-back').textContent = `Write back to ${source?.name ?? ''}`;
}

function step(by: number): void {
  slider.valueAsNumber += by;
  if (analysis && analysis.inputs.word === asked?.word) drawStep(analysis, slider.valueAsNumber);
}

function onClick(id: string, act: (target: HTMLElement) => void): void {
  byId(id).addEventListener('click', ({ target }) => {
    act(target as HTMLElement);
  });
}

function selectIn(input: HTMLInputElement, { start, end }: DOMStringMap): void {
  const offset = (index: string | undefined): number => Array.from(input.value).slice(0, Number(index)).join('').length;
  input.focus();
  input.setSelectionRange(offset(start), offset(end));
  changed();
}

for (const name of [...NAMES, 'complete']) field(name).addEventListener('input', changed);
document.addEventListener('selectionchange', changed);
new ResizeObserver(changed).observe(document.body);
slider.addEventListener('input', () => {
  step(0);
});
onClick('back', () => {
  step(-1);
});
onClick('forward', () => {
  step(1);
});
onClick('zoom-in', () => {
  zoom(ZOOM_STEP);
});
onClick('zoom-out', () => {
  zoom(1 / ZOOM_STEP);
});
onClick('zoom-fit', () => {
  zoom('fit');
});
onClick('save', () => {
  vscode.postMessage({ type: 'save', inputs: read(), format: field('format').value as Saved });
});
onClick('write-back', () => {
  vscode.postMessage({ type: 'writeBack', inputs: read() });
});
for (const [id, input] of [
  ['railroad', pattern],
  ['matches', sample],
] as const) {
  onClick(id, target => {
    const place = target.closest<HTMLElement>('[data-start]')?.dataset;
    if (place) selectIn(input, place);
  });
}
onClick('results', ({ dataset: { word } }) => {
  if (word === undefined) return;
  sample.focus();
  write({ sample: sample.value ? `${sample.value.replace(/\n$/, '')}\n${word}` : word });
});
sample.addEventListener('keydown', event => {
  // In a sample of several lines, the bare arrows move between them.
  if ((event.key !== 'ArrowUp' && event.key !== 'ArrowDown') || (sample.value.includes('\n') && !event.altKey)) return;
  event.preventDefault();
  step(event.key === 'ArrowUp' ? -1 : 1);
});
pattern.addEventListener('keydown', event => {
  if (event.key === 'Enter' && !event.shiftKey && !event.isComposing && !pattern.value.includes('\n'))
    event.preventDefault();
});

window.addEventListener('message', ({ data }: MessageEvent<ToPage>) => {
  if (data.type === 'load') {
    sample.focus();
    write(data.fields);
  } else if (data.type === 'source') {
    source = data.source;
    byId('refusal').textContent = data.refusal ? `Nothing was changed: ${data.refusal}` : '';
  } else {
    analysis = data.analysis;
    if (drawMeaning(analysis)) {
      if (analysis.inputs.sample === sample.value) drawTrial(analysis);
      drawAutomaton(analysis);
      drawComparison(analysis);
      step(0);
    }
  }
  drawSource();
});

write({ ...FIRST_FIELDS, ...vscode.getState() });
pattern.focus();
vscode.postMessage({ type: 'ready' });
