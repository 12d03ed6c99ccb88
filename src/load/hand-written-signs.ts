// Which files of a folder are worth parsing in search of a hand-written machine. A wrong yes costs only time.

/** A word that ends in `state` or `status`. */
const NAME = '(?:[sS]tat(?:e|us)|STAT(?:E|US))_*';
/** A short string, a member of an enum, or a name in capitals. */
const CONSTANT = `(?:['"][\\w .:/-]{1,40}['"]|(?:[\\w$]+\\.){0,3}[A-Z][A-Z\\d_]+\\b(?![.(])|[A-Z]\\w*\\.\\w+\\b(?![.(<]))`;
/** The test of a conditional, which may come before the constant. */
const TEST = '(?:[^;?\\n]{1,80}\\s\\?\\s*)?';
const CELL = '(?:\\.value|\\.current|Ref\\.current)?';
const ASSIGNED = `${NAME}${CELL} ?=(?![=>{"'])\\s*`;

const sign = (...ways: string[]) => new RegExp(ways.join('|'), 'gm');

/** `state = 'idle'`, `status: Status = Status.Idle`, `setStatus('idle')`, `[status, setStatus] = useState('idle')` */
const GIVEN_A_CONSTANT = sign(
  `${ASSIGNED}${TEST}(?:${CONSTANT}|\\d+;|new [A-Z])`,
  `${NAME}: [^=;(){}]{1,200} =\\s*(?:${CONSTANT}|new [A-Z])`,
  `${NAME}(?:Ref|, set\\w+\\])? =\\s*(?:React\\.)?(?:useState|useRef|ref|shallowRef)(?:<[^(]{1,200}>)?\\(\\s*${CONSTANT}`,
  `(?:(?:set|change|update)\\w{0,30}${NAME}|[tT]ransition(?:To)?)\\(\\s*${TEST}(?:${CONSTANT}|new [A-Z])`,
  '^\\s*(?:#|private _?)stat(?:e|us) = \\w+\\.\\w+;?$',
);
/** A write that is no declaration. */
const CHANGED = sign(
  `(?:^|[;{):>]|\\belse)[ \\t]*[\\w$.#]{0,60}${ASSIGNED}`,
  `(?:set|change|update)\\w{0,30}${NAME}\\(`,
);
/** With one of these, a single constant will do: the others may come as arguments, or from a table. */
const IS_KEPT = sign(`\\bthis\\.[\\w#]{0,30}${NAME} = `, `\\w\\[(?:this\\.)?[\\w#]{0,30}${NAME}\\]`);

/** `status: 'idle'` in an object, but not the union that is its type. */
const IN_AN_OBJECT = sign(`${NAME}: ${TEST}(${CONSTANT})(?=\\s*(?:[,}:]|as ))`);
const KEEPS_OBJECTS = sign(
  '\\b(?:use\\w*Reducer|createSlice|createReducer|createStore|defineStore|reactive)[(<]',
  '\\bset(?:\\w*State)?\\(\\s*[({]',
  `${NAME} = \\{`,
);
const TAKES_A_STATE = sign(
  `\\(\\s*\\w{0,30}${NAME}(?:(?::| =)[^,()]{1,200})?,\\s*(?:action|event|input|e|ev|evt|msg|\\{)`,
);
const CHOOSES_BY_STATE = sign(`(?:switch ?|match)\\(\\[?\\w{0,30}${NAME}\\b`, `${NAME}\\]\\??\\.?\\[`);

/** Whether something called a state or a status takes one constant after another. */
export function mayHoldHandWritten(text: string): boolean {
  if (!/stat(?:e|us)/i.test(text)) return false;
  const has = (pattern: RegExp) => text.search(pattern) >= 0;
  const given = text.match(GIVEN_A_CONSTANT)?.length ?? 0;
  if ((given > 1 || (given > 0 && has(IS_KEPT))) && has(CHANGED)) return true;
  if (has(TAKES_A_STATE) && has(CHOOSES_BY_STATE)) return true;
  const values = new Set(Array.from(text.matchAll(IN_AN_OBJECT), ([, value]) => value));
  return given + values.size > 1 && (has(TAKES_A_STATE) || has(KEEPS_OBJECTS));
}

/** A longer file is a bundle. */
const LONGEST = 200_000;
const NOT_THE_PRODUCT =
  /[.-](?:test|spec|stories|story|cy|e2e|bench|mock|fixture|verify|gen|generated|bundle|umd)\.\w+$|(?:^|\/)(?:__\w+__|\.\w+|tests?|specs?|e2e|cypress|stories|fixtures?|mocks?|generated|vendor|third[_-]party|dist|build|coverage)\//;
const MADE_BY_A_TOOL = /@generated|\bDO NOT EDIT\b|\b(?:auto-?|automatically )generated\b/i;
const BUNDLED = /^\/\/# sourceMappingURL=|__webpack_require__|^.{2000}/m;

/** Whether people write this file, and for the product. `place` is its path within the folder that is searched. */
export const isOwnCode = (place: string, text: string): boolean =>
  text.length <= LONGEST &&
  !NOT_THE_PRODUCT.test(place) &&
  !MADE_BY_A_TOOL.test(text.slice(0, 500)) &&
  !BUNDLED.test(text);
