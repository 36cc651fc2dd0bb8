-- Does any design deliver later than the shop it replaces? The newest comparison of each version,
-- with the station at which its orders lose most time.
SELECT DISTINCT ON (s.ref)
       s.ref, s.against, s.verdict,
       round(s.lead_time_hours::numeric, 1) AS lead_time_hours,
       round(s.difference_hours::numeric, 1) AS difference_hours,
       round(s.difference_half_width::numeric, 1) AS half_width,
       worst.machine AS bottleneck, worst.cell
FROM audit.simulations s
JOIN audit.simulation_stations worst ON worst.simulation = s.simulation AND worst.side = 'ref'
WHERE s.against IS NOT NULL
ORDER BY s.ref, s.simulation DESC, worst.wait_hours * worst.orders_per_period DESC NULLS LAST, worst.overloaded DESC
