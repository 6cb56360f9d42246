using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.LowerBounds;

/// <summary>
/// The lower bound by Lagrangian relaxation. It tunes the multipliers in rounds, makes the softened bound sharper as the pool
/// catches up, and now and then proves what they are worth.
/// </summary>
internal sealed class DualBound
{
    private const int StepsPerRound = 30;
    private const double Cooling = 0.7;
    private const double LeastSoftness = 1e-6;

    /// <summary>
    /// The share of the seeming gap between bound and cost that a proof may lose. It may always lose <see cref="LeastLoss"/> of
    /// the cost.
    /// </summary>
    private const double ProofLoss = 0.05;
    private const double LeastLoss = 1e-6;

    private readonly ProofTask task;
    private readonly RowTree tree;
    private readonly Multipliers multipliers;
    private readonly BoxSearch boxes;
    private readonly SeededRandom random = new(0);
    private readonly int poolSize;

    public DualBound(ProofTask task)
    {
        this.task = task;
        var shape = new CostShape(task.ConvexCost);
        tree = new(task.Rows, shape);
        multipliers = new(task, tree, shape);
        boxes = new(task.Context, task.ConvexCost, tree, multipliers.Surpluses);
        poolSize = Math.Min(200 + 60 * task.Free, 100_000);
    }

    /// <summary>The best bound proved so far.</summary>
    public double Proved { get; private set; }

    /// <summary>Whether further rounds are useless: the softness is at its least, or the bound has met the cost.</summary>
    public bool IsDone => multipliers.Softness < LeastSoftness || Proved >= task.Cost * (1 - 3 * LeastLoss);

    private CandidatePool Pool => multipliers.Pool;

    /// <summary>
    /// Grows the pool and tunes the multipliers in turn, until the deadline. It ends early once the softness has fallen tenfold,
    /// which is worth a proof.
    /// </summary>
    public void Tune(Deadline tuning, Action report)
    {
        multipliers.Activate();
        double[][] extra = Pool.Points.Count == 0 ? FirstStarts() : PeakStarts();
        double cooled = multipliers.Softness / 10;
        do
        {
            double surprise = Pool.Grow([.. extra, .. Starts()], multipliers.Temperature, poolSize);
            extra = [];
            if (surprise < 3 * multipliers.Temperature)
                multipliers.Softness *= Cooling;
            multipliers.Tune(StepsPerRound, tuning);
            report();
        } while (!tuning.Passed && multipliers.Softness > cooled);
    }

    /// <summary>
    /// Bounds the largest surplus under the present multipliers by a search of boxes, and raises <see cref="Proved"/> if that
    /// gives more.
    /// </summary>
    public void Prove(Deadline proving)
    {
        double[] current = multipliers.Current();
        double total = multipliers.Total(current);
        double seemingGap = task.Cost - (total - task.Free * Pool.Values.Max());
        double surplus = boxes.Run(
            current,
            Math.Max(ProofLoss * Math.Min(seemingGap, task.Cost), LeastLoss * task.Cost) / task.Free,
            proving
        );

        // No term of a box's bound exceeds a few times its row's weighted multiplier.
        double bound = total - task.Free * surplus - task.Rounding * total * (1 + task.Free);
        Proved = bound > Proved ? bound : Proved;
    }

    /// <summary>
    /// Returns candidates with a high surplus that mostly cover different rows, as the centers of a best answer would.
    /// </summary>
    public double[][] Suggest()
    {
        double[] left = multipliers.Current();
        multipliers.Activate();
        tree.SetCutoffs(left);
        List<double[]> chosen = [];
        foreach ((double[] point, double value) in Pool.Points.Zip(Pool.Values).OrderByDescending(each => each.Second))
        {
            if (chosen.Count == task.Free || multipliers.Surpluses[0].Over(point, point, point, left).AtMiddle < 0.85 * value)
                continue;
            chosen.Add(point);
            for (int slot = 0; slot < left.Length; slot++)
                left[slot] = Math.Min(
                    left[slot],
                    task.Context.Objective.CostAt(Kernels.Exact.Measure(task.Context.Metric, task.Rows[tree.Rows[slot]], point))
                );
        }

        return [.. chosen];
    }

    private double[] RandomRow() => task.Rows[tree.Rows[random.Next(tree.Rows.Length)]].ToArray();

    /// <summary>Returns the places from which the first candidates climb: the fit's centers, and random rows.</summary>
    private double[][] FirstStarts() =>
        [.. task.Centers.Values.Chunk(tree.Columns), .. Enumerable.Range(0, poolSize / 3).Select(_ => RandomRow())];

    /// <summary>Returns every eighth of the peaks that the last search of boxes met, the highest first.</summary>
    private double[][] PeakStarts() =>
        [
            .. boxes
                .Peaks.UnorderedItems.OrderByDescending(peak => peak.Priority)
                .Select(peak => peak.Element)
                .Where((_, rank) => rank % 8 == 0),
        ];

    /// <summary>
    /// Draws the places from which a round climbs: candidates and random rows in turn. New peaks rise beside old ones, between
    /// them, or where nobody looked.
    /// </summary>
    private IEnumerable<double[]> Starts()
    {
        for (int i = 0; i < poolSize / 8; i++)
            yield return i % 2 == 0 || Pool.Points.Count == 0 ? RandomRow() : Pool.Points[random.Next(Pool.Points.Count)];
    }
}
