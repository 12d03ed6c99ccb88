import { itemsOf } from '../../../src/code/interpret/arrays.js';
import {
  CONTENT,
  Constant,
  Gap,
  interpreterFor,
  mergeOutcomes,
  Path,
  Ref,
  unknown,
  Work,
} from '../../../src/code/interpret/index.js';
import { lastName, sourceTextOf } from '../../../src/code/ir/syntax.js';
import { writtenCells } from './background.js';
import { MachineHost } from './host.js';
import { driverFor } from './moves.js';
import { Precision, WIDE } from './precision.js';
import { type Setting, World } from './world.js';

/** The work for telling apart the ways in which a machine starts, and how many are kept that start the same tasks. */
const MOST_WORK = 60_000;
const MOST_STARTS = 16;

/** May add to each way of starting, or split it. */
type Prepare = (world: World, paths: Path[]) => Path[];

/** A ref that starts empty and that its file never assigns is filled by the framework, with an element. */
function openRefs(path: Path): void {
  for (const [{ ref, key }, value] of writtenCells(path)) {
    const { cellKey, context, name } = ref.site.details;
    const held = path.view(value);
    if (key !== cellKey || !context || !/^(useRef|createRef|ref|shallowRef)$/.test(lastName(context))) continue;
    const assigns = new RegExp(`\\b${name?.replaceAll('$', '\\$')}\\.${cellKey}\\s*(\\?\\?|\\|\\|)?=[^=]`);
    if (held instanceof Constant && held.value == null && !assigns.test(sourceTextOf(context).text))
      path.write(ref, key, unknown(undefined, { name }));
  }
}

/** What tells apart the ways of starting: any difference, which tasks are started, or nothing. */
type Care = 'all' | 'tasks' | 'none';

function start(setting: Setting, work: Work, care: Care, prepare?: Prepare): World {
  const world = new World(setting);
  const memory = { ...world.startMemory, tracksTasks: () => care !== 'none' && ('any' as const) };
  const host = new MachineHost(world, memory, new Precision(new Set(care === 'all' ? [WIDE] : [])), true);
  const driver = driverFor(world, interpreterFor(host, setting.library, work), setting.subject.node);
  const outcomes = setting.subject.start(driver, new Path(memory), setting.options.input as object | undefined);
  const made = outcomes.filter(({ throws }) => !throws);
  const paths = (made.length > MOST_STARTS ? mergeOutcomes(made, 1) : made).map(({ path, value }) => {
    path.write(world.handle, CONTENT, value);
    openRefs(path);
    return path;
  });
  const runtime = setting.library.global('%runtime') as Ref;
  world.hasAfterStep = paths.some((path) => {
    const list = path.read(runtime, 'afterStep');
    return !(list instanceof Ref) || itemsOf(path, list)?.length !== 0;
  });
  world.begin(prepare?.(world, paths) ?? paths);
  return world;
}

/** Makes a machine in every way that the unknowns allow. Where those are too many, they are joined. */
export function startWorld(setting: Setting, work: Work, prepare?: Prepare): World {
  for (const care of setting.observer ? [] : (['all', 'tasks'] as const)) {
    try {
      return start(setting, new Work(MOST_WORK), care, prepare);
    } catch (gap) {
      if (!(gap instanceof Gap)) throw gap;
    }
  }
  return start(setting, work, 'none', prepare);
}
