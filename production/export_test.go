package production

import "github.com/dlpsem/dlpsem/production/internal/objects"

// Runtime returns the engine's run.
func (e *Engine) Runtime() *objects.Run { return e.run }
