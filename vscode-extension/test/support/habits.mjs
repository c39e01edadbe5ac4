// Cases for the oracle. A key that starts with `'` is typed text. `‸` is the cursor, and `«…»` a selection.

const one = (text, keys) => ({ text, keys: keys.split(/ {2,}/) });
const FRUIT = '‸fig 1\nFig 2\nfigs 3\nfig 4\n';

export const HABITS = [
  {
    name: 'finding',
    cases: [
      one(FRUIT, "Control+f  'ig  Enter  Enter  Escape  '#"),
      one(FRUIT, "Control+f  Shift+Enter  Shift+Enter  Escape  F3  Escape  End  '#"),
      one('x‸ count(a) counta', "Control+f  'count(a)  Escape  '#"),
      one('red g‸reen blue green', "Control+f  Enter  Alt+Enter  '#  Escape  '!"),
      one('‸ ab abc', "Control+f  'abcx  Escape  '#"),
      one(FRUIT, "Control+f  Alt+c  Alt+w  Enter  Enter  Escape  '#"),
      one('«a.b» axb a.b', "Control+f  Alt+r  Control+f  Enter  Escape  '#"),
      one('a‸b cd ab ab', "Control+F3  F3  Shift+F3  Control+Shift+F3  Escape  '#"),
      one('‸ a\nb a\nb', "Control+f  'a  Control+Enter  'b  Enter  Escape  '#"),
      one('‸ f(x) a.f( gf(', "Control+f  Alt+w  'f(  Alt+Enter  '#"),
      one('‸ one two', "Control+f  'two  Control+ArrowDown  '#  Escape"),
      one('«a» a a a', "Control+f  'a  Enter  Escape  '#"),
      one('‸\r\na\r\n\r\nb', "Control+f  Alt+r  '^  Enter  Enter  Escape  '#"),
    ],
  },
  {
    name: 'replacing',
    cases: [
      one(FRUIT, "Control+h  'fig  Tab  'plum  Enter  F3  Enter  Escape  '#"),
      one('‸a,b\nno comma\nc,d\n', "Control+h  Alt+r  '^[^,]*,  Control+Alt+Enter"),
      one('‸ ann lee', "Control+h  Alt+r  '(\\w+) (\\w+)  Tab  '\\U$1 $2\\t$3$&  Control+Alt+Enter"),
      one('‸ DIR', "Control+h  'dir  Tab  'D:\\new\\$1  Control+Alt+Enter"),
      one('‸ cat Cat CAT', "Control+f  'cat  Control+h  'tiger  Alt+p  Control+Alt+Enter  Escape  '#"),
      one('«x» y x', "Control+h  'xx  Enter  Enter  Enter"),
      one('x\nx «x\nx» x\nx', "Control+f  Alt+l  'x  Control+h  'long  Enter  Control+Alt+Enter"),
      one('«x x» x «x» x\n', "Control+f  Alt+l  'x  Control+h  'y  Control+Alt+Enter"),
      one('‸ a.\nb', "Control+h  Alt+r  '\\W+  Tab  '_  Control+Alt+Enter  Escape  Control+z"),
      one('‸ a.\nb', "Control+h  Alt+r  '\\W+  Tab  '_  Control+Alt+Enter"),
      one('«b» a b a b a', "Control+h  'x  Enter  Control+Alt+Enter  Enter  Shift+Tab  Control+a  'a"),
      one('‸a\nb\nc', "Control+h  Alt+r  '$  Tab  ';  Enter  Enter  Enter"),
    ],
  },
  {
    name: 'the settings of editor.find',
    settings: {
      'editor.find.loop': false,
      'editor.find.cursorMoveOnType': false,
      'editor.find.seedSearchStringFromSelection': 'selection',
      'editor.find.autoFindInSelection': 'multiline',
      'editor.wordSeparators': '_',
    },
    cases: [
      one(FRUIT, "Control+f  Enter  Escape  '#"),
      one(FRUIT, "Control+f  'ig  Escape  '#"),
      one(FRUIT, "Control+f  'ig  Enter  Enter  Enter  Enter  Enter  Escape  '#"),
      one('x\n«x\nx\n»x\n', "Control+h  'x  Tab  'y  Control+Alt+Enter"),
      one('‸a_b a.b', "Control+f  Alt+w  'b  Alt+Enter  '#"),
    ],
  },
];

/** Each kind of key that the view acts on, straight after the key that opens it. */
export const HASTY = [
  one('‸ one two', "Control+f  'two  Control+ArrowDown  '#  Escape"),
  one(FRUIT, "Control+f  'ig  Control+Shift+l  Escape  '#"),
  one(FRUIT, "Control+f  'ig  Control+Shift+l  '#"),
  one(FRUIT, "Control+h  'x  Control+Shift+1  Control+Shift+1"),
  one('«ab» cd ab ab', "Control+f  Control+F3  Control+F3  Control+Shift+F3  Shift+Escape  '#"),
  one('‸ a b a c', "Control+f  'a b  Control+Backspace  'c  Escape  '#"),
  one('‸ b a c', "Control+f  'b c  Control+ArrowLeft  'a  Space  Escape  '#"),
  one('‸ ab ac', "Control+f  'ab  Shift+ArrowLeft  'c  Escape  '#"),
  one('‸ ab cd', "Control+f  'ab  Shift+Home  'cd  Escape  '#"),
  one('‸ x y z', "Control+f  'x y  Home  Control+Delete  Delete  End  Space  'z  Escape  '#"),
];

const WORDS = ['ab', 'Ab', 'AB', 'abab', 'ba', 'b', 'a.b', 'a_b', 'é', '(a)', '😀', '12'];
const PATTERNS = ['ab', 'b', 'a', 'AB', 'a.b', 'b a', '(a)', 'a+', '\\w+', '[ab]b', '^a', 'b$', '\\d', 'zz', '(a)(b)'];
const REPLACEMENTS = ['x', 'abab', 'Long', '$1', '<$0>', '\\u$1'];
const SWITCHES = ['Alt+c', 'Alt+w', 'Alt+r', 'Alt+p'];

/** What a hand may do in each place, and where that leaves the focus. */
const MOVES = {
  editor: pick => [
    [['Control+f'], 'pattern'],
    [['Control+f', `'${pick(PATTERNS)}`], 'pattern'],
    [['Control+f', 'Control+h'], 'replacement'],
    [[pick(['F3', 'Shift+F3', 'Control+F3'])], 'editor'],
    [[pick(['ArrowDown', 'ArrowRight', 'End', 'Control+Shift+ArrowRight', "'#"])], 'editor'],
  ],
  pattern: pick => [
    [['Control+a', `'${pick(PATTERNS)}`], 'pattern'],
    [[pick(['Enter', 'Enter', 'Shift+Enter', 'F3'])], 'pattern'],
    [[pick(SWITCHES)], 'pattern'],
    [[pick(['Backspace', 'Control+f', 'Enter'])], 'pattern'],
    [['Control+h', `'${pick(REPLACEMENTS)}`], 'replacement'],
    [[pick(['Escape', 'Escape', 'Alt+Enter'])], 'editor'],
  ],
  replacement: pick => [
    [['Enter'], 'replacement'],
    [[pick(['Enter', 'F3', 'Control+Alt+Enter'])], 'replacement'],
    [[pick(SWITCHES)], 'replacement'],
    [['Shift+Tab', 'Control+a', `'${pick(PATTERNS)}`], 'pattern'],
    [['Escape'], 'editor'],
  ],
};

export function randomCases(seed, count) {
  let state = seed;
  const pick = choices => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return choices[Math.floor((state / 2 ** 32) * choices.length)];
  };
  return Array.from({ length: count }, () => {
    const pieces = Array.from({ length: 14 }, () => [pick(WORDS), pick([' ', ' ', '\n'])]).flat();
    pieces.splice(pick([...pieces.keys()]), 0, '‸');
    const keys = ['Control+f'];
    for (let focus = 'pattern'; keys.length < 14;) {
      const [more, next] = pick(MOVES[focus](pick));
      keys.push(...more);
      focus = next;
    }
    return { text: pieces.join(''), keys };
  });
}
