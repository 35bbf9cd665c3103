/**
 * A page's work, kept in this browser while the user is on another of our tabs. Each browser tab has its own.
 * It is in IndexedDB, because a photo does not fit into sessionStorage.
 */

const VERSION = 1;
const STORE = "work";
const TAB_KEY = "inkread.tab";
// Nothing tells us that a browser tab was closed, so what it left is deleted by age.
const KEPT_MS = 12 * 60 * 60 * 1000;

/**
 * The work is in two parts, so that a correction does not write the photo again.
 * @template Picture, Edits
 */
export class Kept {
  /** Whether the browser refused the last write, as some do in a private window. */
  failed = false;
  #page;
  /** @type {Promise<IDBDatabase> | undefined} */
  #database;

  /** @param {string} page */
  constructor(page) {
    this.#page = page;
  }

  /** @returns {Promise<{picture: Picture, edits: Edits} | null>} */
  async load() {
    try {
      const store = await this.#store();
      const parts = Promise.all(["picture", "edits"].map((part) => settled(store.get(this.#key(part)))));
      const old = await settled(store.index("time").getAllKeys(IDBKeyRange.upperBound(Date.now() - KEPT_MS)));
      for (const key of old) store.delete(key);
      const [picture, edits] = await parts;
      return picture?.value && edits ? { picture: picture.value, edits: edits.value } : null;
    } catch {
      this.failed = true;
      return null;
    }
  }

  /** @param {{picture?: Picture | null, edits: Edits}} parts A null picture keeps nothing; an absent one stays as it is. */
  async save(parts) {
    try {
      const store = await this.#store();
      for (const [part, value] of Object.entries(parts)) store.put({ value, time: Date.now() }, this.#key(part));
      // The page may be left at any moment.
      store.transaction.commit();
      await new Promise((resolve, reject) => Object.assign(store.transaction, { oncomplete: resolve, onabort: reject }));
      if ("picture" in parts) this.failed = false;
    } catch {
      this.failed = true;
    }
  }

  async #store() {
    this.#database ??= openDatabase();
    return (await this.#database).transaction(STORE, "readwrite").objectStore(STORE);
  }

  /** @param {string} part */
  #key(part) {
    if (!sessionStorage.getItem(TAB_KEY)) sessionStorage.setItem(TAB_KEY, randomId());
    return `${sessionStorage.getItem(TAB_KEY)} ${this.#page} ${part}`;
  }
}

/** Not `crypto.randomUUID`, which a phone on plain HTTP lacks. */
export function randomId() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

/**
 * Have the browser ask before the page is left.
 * @param {() => unknown} wouldLoseWork
 */
export function askBeforeLeaving(wouldLoseWork) {
  window.addEventListener("beforeunload", (event) => {
    if (wouldLoseWork()) event.preventDefault();
  });
}

function openDatabase() {
  const opening = indexedDB.open("inkread", VERSION);
  opening.onupgradeneeded = () => opening.result.createObjectStore(STORE).createIndex("time", "time");
  return settled(opening);
}

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
function settled(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
