// The JSON of the server, as packages edit and app write it. This file has no code.

/**
 * @typedef {object} Machine
 * @property {string} machine its type
 * @property {number} copy
 * @property {string} cell empty outside all cells
 * @property {number} [x]
 * @property {number} [y]
 * @property {number} [rotation]
 * @property {boolean} [pinned]
 * @property {boolean} [returned]
 */

/**
 * @typedef {object} MachineType
 * @property {string} machine
 * @property {string} [description]
 * @property {number} owned
 * @property {number} relocation_cost
 * @property {number | null} price
 * @property {number} length
 * @property {number} width
 * @property {boolean} [shared]
 * @property {boolean} [fixed]
 */

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{x1: number, y1: number, x2: number, y2: number}} Rect */

/**
 * @typedef {object} Floor
 * @property {(Rect & {kind: string, name: string})[]} features
 * @property {number} gap
 * @property {Machine[]} today
 * @property {(Point & {name: string})[]} docks
 * @property {{a: number, b: number, trips: number}[]} flows
 */

/**
 * @typedef {object} Shop
 * @property {Machine[]} machines
 * @property {MachineType[]} types
 * @property {string[]} cells
 * @property {number} cell_size
 * @property {boolean} whole_centres
 * @property {Floor} [floor]
 */

/** @typedef {{key: string, unit: string, sense?: string, value: number, change: number | null}} Figure */
/** @typedef {{text: string, cell?: string, machines: number[]}} Breach */

/**
 * @typedef {object} Standing
 * @property {string} machine
 * @property {number} copy
 * @property {number} [utilisation]
 * @property {boolean} [relocated]
 * @property {string} [from]
 * @property {boolean} [bought]
 * @property {Record<string, number>} [trips]
 */

/** @typedef {{cell: string, strong: string, pale: string}} Colour */
/** @typedef {{figures: Figure[], breaches: Breach[], machines: Standing[]}} Score */

/**
 * @typedef {object} Setup
 * @property {{ref: string, problem?: string, flags?: Record<string, string>}} original
 * @property {string} name
 * @property {string} path
 * @property {string} visitor
 * @property {string} made
 * @property {string} plant
 * @property {string} problem
 * @property {string} goal
 * @property {string} currency
 * @property {string} design
 * @property {number} number
 * @property {Colour[]} colours
 * @property {Colour[]} spare_colours
 * @property {Shop} shop
 * @property {Machine[]} changes
 * @property {Score} score
 */

/**
 * One state of a draft: all its differences from the original, and what led to it.
 * @typedef {{label: string, run: number, changes: Machine[]}} Step
 */

/**
 * @typedef {object} Improvement
 * @property {number} run
 * @property {string} state
 * @property {boolean} ended
 * @property {number} seconds
 * @property {number} time_limit
 * @property {number | null} objective
 * @property {number | null} bound
 * @property {boolean} optimal
 * @property {string | null} proof_scope
 * @property {string | null} error
 * @property {Machine[] | null} changes
 */

/**
 * @typedef {object} Rival
 * @property {string} version
 * @property {number} number
 * @property {string} author
 * @property {string} message
 * @property {string} saved_at
 * @property {Figure[]} figures
 * @property {Machine[] | null} changes
 */

export {};
