import { existsSync } from 'node:fs';
import path from 'node:path';
import { ProjectReview } from '../../adapters/xstate/uses/index.js';
import { KripkitError } from '../automaton/errors.js';
import { cached, once } from '../automaton/lazy.js';
import type { Model } from '../automaton/model.js';
import { readText } from '../automaton/text-file.js';
import { isSourceFile } from './folder.js';
import { filesIn, foldersUpFrom, slashed } from './project-files.js';

/** A longer file is a bundle. */
const LARGEST_READ = 500_000;
/** Tests send wrong events on purpose, and provide what the product lacks. */
const TEST = /\.(test|spec|stories|cy|verify)\.\w+$|(^|\/)(__\w+__|tests?|e2e|cypress)\//;

/** What cannot be read uses no machine. */
function unlessBad<T>(read: () => T[]): T[] {
  try {
    return read();
  } catch (error) {
    if (error instanceof KripkitError) return [];
    throw error;
  }
}

function textsIn(folders: readonly string[]): Map<string, string> {
  const files = folders.flatMap((folder) =>
    unlessBad(() => filesIn(folder)).filter((file) => isSourceFile(file) && !TEST.test(slashed(folder, file))),
  );
  const texts = [...new Set(files)].flatMap((file) => unlessBad(() => [[file, readText(file)] as const]));
  return new Map(texts.filter(([, text]) => text.length <= LARGEST_READ));
}

/** The projects of one run. A chart's project is the folder that it was found in, and the package that holds that. */
export class Projects {
  private readonly reviews = new Map<string, ProjectReview>();

  /** The model, with a review that also covers how its project uses it. */
  reviewed(model: Model, folder: string): Model {
    if (!model.config) return model;
    const review = () => {
      const home = foldersUpFrom(folder).find((each) => existsSync(path.join(each, 'package.json'))) ?? folder;
      const project = cached(
        this.reviews,
        folder,
        () => new ProjectReview(once(() => textsIn([...new Set([folder, home])]))),
      );
      return [...(model.review?.() ?? []), ...project.remarksOn(model)];
    };
    return { ...model, review };
  }
}
