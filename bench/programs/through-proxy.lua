-- Makes wrk ask a forward proxy for the URL given after "--", and print its results as JSON.
function init(args)
  if not args[1] then return end
  wrk.path = args[1]
  wrk.headers["Host"] = args[1]:match("//([^/]+)")
end

function done(summary, latency)
  local e = summary.errors
  io.write(string.format('{"answered":%d,"failed":%d,"seconds":%f,"medianMs":%f}\n',
    summary.requests - e.status, e.connect + e.read + e.write + e.status, summary.duration / 1e6,
    latency:percentile(50) / 1000))
end
