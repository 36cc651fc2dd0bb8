-- Which machines have the most hours in each plant's newest revision, against their capacity?
SELECT p.plant, loads.*
FROM audit.plants p,
     LATERAL (
         WITH steps AS MATERIALIZED (SELECT * FROM audit.routings WHERE (plant, revision) = (p.plant, p.revision)),
              parts AS MATERIALIZED (SELECT * FROM audit.parts WHERE (plant, revision) = (p.plant, p.revision)),
              machines AS MATERIALIZED (SELECT * FROM audit.machines WHERE (plant, revision) = (p.plant, p.revision))
         SELECT machine, round(sum(demand * run_minutes + demand / nullif(order_size, 0) * coalesce(setup_minutes, 0)) / 60) AS hours, capacity_hours
         FROM steps JOIN parts USING (part) JOIN machines USING (machine)
         GROUP BY machine, capacity_hours
     ) loads
ORDER BY plant, hours DESC NULLS LAST
