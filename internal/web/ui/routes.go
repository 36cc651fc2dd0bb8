package ui

import (
	"net/http"

	"github.com/cellwright/cellwright/internal/app"
)

// usualBodyLimit is far more than any form holds.
const usualBodyLimit = 256 << 10

const versionPath = "/plants/{plant}/designs/{design}/{version}"

// Route is one address of the application.
type Route struct {
	Method    string
	Path      string   // a pattern of [http.ServeMux], less the prefix
	Role      app.Role // the least that it takes
	BodyLimit int64    // in bytes
	handle    func(*call) error
}

// get is a route that changes nothing.
func get(path string, role app.Role, handle func(*call) error) Route {
	return Route{Method: http.MethodGet, Path: path, Role: role, handle: handle}
}

func post(path string, role app.Role, handle func(*call) error) Route {
	return Route{Method: http.MethodPost, Path: path, Role: role, BodyLimit: usualBodyLimit, handle: handle}
}

// Routes lists every address, with who may use it.
func Routes() []Route {
	return []Route{
		get("/static/{version}/{file...}", app.Nobody, serveAsset),

		// Accounts
		get("/sign-in", app.Nobody, showSignIn),
		post("/sign-in", app.Nobody, signIn),
		post("/sign-out", app.Nobody, signOut),
		get("/account", app.Viewer, showAccount),
		post("/account/password", app.Viewer, changePassword),
		post("/account/tokens", app.Viewer, addToken),
		post("/account/tokens/revoke", app.Viewer, revokeToken),

		// Plants and their data
		get("/{$}", app.Viewer, showPlants),
		post("/demo", app.Engineer, startDemo),
		get("/upload", app.Engineer, showUpload),
		post("/upload", app.Engineer, receiveUpload).withBodyLimit(uploadBytes),
		get("/plants/{plant}/upload", app.Engineer, showUpload),
		post("/plants/{plant}/upload", app.Engineer, receiveUpload).withBodyLimit(uploadBytes),
		get("/uploads/{upload}", app.Engineer, withUpload(showPreview)),
		post("/uploads/{upload}", app.Engineer, withUpload(answerPreview)).withBodyLimit(previewFormBytes),
		post("/uploads/{upload}/discard", app.Engineer, withUpload(discardUpload)),
		get("/plants/{plant}/data", app.Viewer, showData),
		get("/plants/{plant}/data/{table}", app.Viewer, showData),
		post("/plants/{plant}/rules/add", app.Engineer, addRule),
		post("/plants/{plant}/rules/remove", app.Engineer, removeRule),
		post("/plants/{plant}/archive", app.Engineer, archivePlant),
		get("/plants/{plant}/changes", app.Viewer, showChanges),
		get("/plants/{plant}/revisions", app.Viewer, showRevisions),
		get("/plants/{plant}/revisions/{revision}", app.Viewer, showRevision),
		get("/plants/{plant}/revisions/{revision}/data", app.Viewer, showData),
		get("/plants/{plant}/revisions/{revision}/data/{table}", app.Viewer, showData),
		get("/plants/{plant}/revisions/{revision}/download", app.Viewer, downloadData),
		get("/plants/{plant}/revisions/{revision}/download/{format}", app.Viewer, downloadRevisionReport),
		post("/plants/{plant}/revisions/{revision}/revert", app.Engineer, revertPlant),
		post("/plants/{plant}/revisions/{revision}/fork", app.Engineer, forkPlant),

		// Runs
		get("/runs", app.Viewer, showRuns),
		get("/plants/{plant}/runs", app.Viewer, showRuns),
		get("/plants/{plant}/runs/new", app.Engineer, showRunForm),
		post("/plants/{plant}/runs/check", app.Engineer, checkRun),
		post("/plants/{plant}/runs", app.Engineer, startRun),
		get("/runs/{run}", app.Viewer, showRun),
		get("/runs/{run}/download/{format}", app.Viewer, downloadSweep),
		post("/runs/{run}/cancel", app.Engineer, cancelRun),
		post("/runs/{run}/resume", app.Engineer, resumeRun),
		post("/runs/{run}/save", app.Engineer, saveRun),
		get("/simulations/{simulations}", app.Viewer, showSimulations),
		post("/simulations/{simulations}/cancel", app.Engineer, cancelSimulations),

		// Designs
		get("/plants/{plant}", app.Viewer, showDesigns),
		get("/plants/{plant}/compare", app.Viewer, compareDesigns),
		get(versionPath, app.Viewer, showVersion),
		get(versionPath+"/download/{format}", app.Viewer, downloadVersion),
		get(versionPath+"/newest-data", app.Viewer, showDrift),
		get(versionPath+"/versions", app.Viewer, showVersions),
		get(versionPath+"/picture", app.Viewer, showPicture),
		get(versionPath+"/certificate", app.Viewer, downloadCertificate),
		post(versionPath+"/verify", app.Engineer, verifyVersion),
		post(versionPath+"/copy", app.Engineer, copyVersion),
		get(versionPath+"/phases", app.Viewer, showPhases),
		post(versionPath+"/adopt", app.Engineer, adoptVersion),
		get(versionPath+"/why", app.Viewer, showExplanation),
		get(versionPath+"/lead-time", app.Viewer, showLeadTime),
		post(versionPath+"/simulate", app.Engineer, startSimulations),

		// Review
		post(versionPath+"/comment", app.Viewer, commentOnVersion),
		post(versionPath+"/approve", app.Approver, approveVersion),
		post(versionPath+"/withdraw", app.Approver, withdrawApproval),

		// Editors
		get("/plants/{plant}/designs/{design}/{version}/edit", app.Viewer, editVersion),
		get("/plants/{plant}/edit", app.Viewer, editToday),
		postDraft("/editor/score", app.Viewer, scoreDraft),
		postDraft("/editor/improve", app.Engineer, improveDraft),
		post("/editor/improvement", app.Viewer, showImprovement),
		post("/editor/improvement/stop", app.Engineer, stopImprovement),
		postDraft("/editor/save", app.Engineer, saveDraft),

		// History and audits
		get("/history", app.Viewer, showHistory),
		get("/plants/{plant}/history", app.Viewer, showHistory),
		get("/audits", app.Viewer, showAudits),
		get("/audits/{audit}", app.Viewer, showAudit),
		get("/audits/{audit}/csv", app.Viewer, downloadAudit),
		get("/sql", app.Viewer, showQuery),
		post("/sql", app.Viewer, runQuery),
	}
}
