-- The health of a DustMap, for Argo CD, which passes the resource as obj.

---@alias Condition {type: string, status: string, reason: string, message: string}
---@alias Health {status: string, message: string}

---@type {observedGeneration: integer?, conditions: Condition[]?}
local status = obj.status or {}

---@type table<string, Condition>
local conditions = {}
for _, condition in ipairs(status.conditions or {}) do
  conditions[condition.type] = condition
end

---@param verdict string
---@param condition Condition
---@return Health
local function health(verdict, condition)
  return { status = verdict, message = condition.reason .. ": " .. condition.message }
end

-- Stalled, Reconciling and RefitFailed are present only while they are true. Reconciling also
-- stands for servers that do not answer.
if status.observedGeneration ~= obj.metadata.generation or not conditions.Ready then
  return { status = "Progressing", message = "The operator has not seen this spec yet." }
elseif conditions.Stalled then
  return health("Degraded", conditions.Stalled)
elseif conditions.Reconciling then
  return health("Progressing", conditions.Reconciling)
elseif obj.spec.suspend then
  return health("Suspended", conditions.Ready)
elseif conditions.Ready.status == "True" then
  -- A failed refit leaves the published map in place.
  return health("Healthy", conditions.RefitFailed or conditions.Ready)
end
return health("Progressing", conditions.Ready)
