package api

import "github.com/cellwright/cellwright/internal/app"

const (
	plantPath   = "/plants/{plant}"
	versionPath = plantPath + "/designs/{design}"
)

// Routes lists every operation, with who may use it. Any viewer may use those that only read.
func Routes() []Route {
	return []Route{
		get("/me", "token-show", "Tell whose token this is, and its role", showCaller),

		get("/plants", "plant-list", "List the plants", listPlants),
		get(plantPath, "plant-show", "Show a revision", showRevision),
		get(plantPath+"/log", "plant-log", "List a plant's revisions, each with its versions", showLog),
		get(plantPath+"/tables", "plant-tables", "Count the rows of a revision's tables", listTables),
		get(plantPath+"/tables/{table}", "plant-rows", "Read a page of one table", showRows),
		get(plantPath+"/export", "plant-export", "Download a revision's tables as CSV", export),
		post(plantPath+"/import", app.Engineer, "plant-import", "Read files into a new revision", importFiles).takingFiles(),
		post(plantPath+"/fork", app.Engineer, "plant-fork", "Start a plant from a revision", fork),
		post(plantPath+"/revert", app.Engineer, "plant-revert", "Make a new revision with an earlier one's data", revert),
		post(plantPath+"/archive", app.Engineer, "plant-archive", "Hide a plant from lists, and refuse new work on it", archive),
		post(plantPath+"/rules/add", app.Engineer, "plant-rule-add", "Make a new revision with one more rule", addRule),
		post(plantPath+"/rules/remove", app.Engineer, "plant-rule-remove", "Make a new revision with one rule less", removeRule),

		get("/problems", "run-problems", "List the problems, with their algorithms and flags", listProblems),
		post(plantPath+"/runs", app.Engineer, "run-queue", "Queue a run, or with lists in its flags a sweep", queueRuns),
		post(plantPath+"/model", app.Engineer, "run-model", "Download a problem as an integer programme in MPS", writeModel),
		get("/runs", "run-list", "List the runs, without their designs", listRuns),
		get("/runs/{run}", "run-show", "Show a run with its best design so far, or wait for it", showRun),
		post("/runs/{run}/cancel", app.Engineer, "run-cancel", "Stop a run; its best design stays within reach", cancelRun),
		post("/runs/{run}/resume", app.Engineer, "run-resume", "Queue a new run that goes on from a run's best design and bound", resumeRun),
		post("/runs/{run}/save", app.Engineer, "run-save", "Save the best design of a run that is not done", saveRun),
		get("/queue", "run-workers", "List the workers, and the jobs that have not ended", showQueue),

		get(plantPath+"/designs", "design-list", "List a plant's versions in brief", listDesigns),
		get(versionPath, "design-show", "Show a version", showVersion),
		get(versionPath+"/explain-machine", "design-explain-machine", "Tell why a machine stands where it does", explainMachine),
		get(versionPath+"/explain-part", "design-explain-part", "Rank the cells for a part", explainPart),
		get("/diff", "design-diff", "Compare two versions, a version with today's shop, or two revisions", showDiff),
		get("/report", "design-report", "Download a version, a sweep or a revision as one file", writeReport),
		post(versionPath+"/phases", app.Viewer, "design-phases", "Divide the moves into phases; an engineer's plan is remembered", planPhases),
		post(versionPath+"/comment", app.Viewer, "design-comment", "Add a remark to a version", comment),
		post(versionPath+"/import", app.Engineer, "design-import", "Check and score a design made by hand, and save it", importDesign).takingFiles(),
		post(versionPath+"/save", app.Engineer, "design-save", "Save a version again, or a member of its Pareto front", saveDesign),
		post(versionPath+"/adopt", app.Engineer, "design-adopt", "Make a revision in which the version's moves are done", adopt),
		post(versionPath+"/approve", app.Approver, "design-approve", "Make a version the one that @approved names", approve),
		post(versionPath+"/withdraw", app.Approver, "design-withdraw", "Take a version's approval back", withdraw),

		post("/drafts/score", app.Viewer, "draft-score", "Score a design with some machines changed, and list the rules that it breaks", scoreDraft),
		post("/drafts/improve", app.Engineer, "draft-improve", "Queue a run that keeps a draft's pinned machines, and places the others", improveDraft),
		post("/drafts/save", app.Engineer, "draft-save", "Save a draft as a version, unless someone has saved a newer one", saveDraft),

		post("/verify", app.Engineer, "proof-verify", "Check a stored certificate, and store the verdict", verify),
		get("/proof", "proof-download", "Download a certificate with its data and design, to check anywhere", writeProof),

		post("/simulations", app.Engineer, "simulation-queue", "Queue a simulation of lead time", queueSimulations),
		get("/simulations", "simulation-list", "List the simulations, without their stations and families", listSimulations),
		get("/simulations/{simulation}", "simulation-show", "Show a simulation, or wait for it", showSimulation),
		post("/simulations/{simulation}/cancel", app.Engineer, "simulation-cancel", "Stop a simulation", cancelSimulation),

		get("/history", "audit-history", "List who did what, newest first", showHistory),
		get("/audits", "audit-list", "List the example audits", listAudits),
		get("/audits/{audit}", "audit-run", "Run an example audit", runAudit),
		post("/sql", app.Viewer, "audit-sql", "Run a query with an auditor's rights, within limits of time and rows", runQuery),
	}
}
