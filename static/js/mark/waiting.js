/** The files that are still to be marked, kept by the browser so that a reload loses none. Each goes once it is sent. */

/** @typedef {{order: number, assignment: string, file: File}} Waiting */

const STORE = "files";

/** @type {Promise<IDBDatabase | null>} Null where the browser keeps nothing, as in some private windows. */
const database = new Promise((resolve) => {
  const request = indexedDB.open("inkread-marking", 1);
  request.onupgradeneeded = () => request.result.createObjectStore(STORE, { keyPath: "order" });
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => resolve(null);
}).catch(() => null);

/**
 * @param {(store: IDBObjectStore) => IDBRequest | void} use
 * @returns {Promise<{result: any} | null>} Null if it could not be done.
 */
async function withStore(use) {
  const open = await database;
  if (!open) return null;
  return new Promise((resolve) => {
    const transaction = open.transaction(STORE, "readwrite");
    const request = use(transaction.objectStore(STORE));
    transaction.oncomplete = () => resolve({ result: request?.result });
    transaction.onabort = () => resolve(null);
  }).catch(() => null);
}

/**
 * @param {Waiting[]} files
 * @returns {Promise<boolean>} Whether there was room for them.
 */
export const keep = async (files) => Boolean(await withStore((store) => files.forEach((each) => store.put(each))));

/** @param {Waiting} file */
export const forget = ({ order }) => withStore((store) => store.delete(order));

/** @returns {Promise<Waiting[]>} In the order in which they were added. */
export const kept = async () => (await withStore((store) => store.getAll()))?.result ?? [];
