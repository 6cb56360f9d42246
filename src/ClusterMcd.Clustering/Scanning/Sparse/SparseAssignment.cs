using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Vertices;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Scanning.Sparse;

/// <summary>
/// Sparse rows with their clusters' sums. After a step the centers are the aims of λ, and the cost is f_λ, an upper bound on f.
/// A pass makes it exact again.
/// </summary>
internal sealed class SparseAssignment : LocalAssignment
{
    /// <summary>A cost that is this much smaller than the numbers that it was booked from has lost too many digits.</summary>
    private const double Cancellation = 1e-4;

    private readonly ObjectiveRules rules;
    private readonly bool[] tied;

    /// <summary>The rows' cost with all centers at the origin. Every price is a difference of parts of it.</summary>
    private readonly double costAtOrigin;

    private double costAtPass;
    private bool metTie;

    public SparseAssignment(FitContext context, SparseRows rows, ReadOnlySpan<double> centers)
        : base(context, rows, centers, hasClusters: false)
    {
        rules = context.Objective;
        Sparse = rows;
        K = Centers.Count;
        Labels = new int[rows.Count];
        tied = new bool[rows.Count];
        Sums = new(context, rows, K);
        costAtOrigin = Enumerable.Range(0, rows.Count).Sum(row => rules.RowCost(rows.SquareOf(row), rows.WeightOf(row)));
        Pass();
    }

    public SparseRows Sparse { get; }

    /// <summary>The number of centers, and the label of the outliers.</summary>
    public int K { get; }

    /// <summary>λ. A row of weight 0 has a label, but belongs to no cluster.</summary>
    public int[] Labels { get; }

    public ColumnSums Sums { get; }

    /// <summary>Whether each row is with its nearest center. The centers may then be away from their aims.</summary>
    public bool IsExact { get; private set; }

    /// <summary>Counts the times that λ changed other than by a sweep.</summary>
    public int Jumps { get; private set; }

    public override Members MembersOf(int label) =>
        new(Rows, Enumerable.Range(0, Rows.Count).Where(row => Labels[row] == label && Rows.WeightOf(row) > 0).ToArray());

    public override CenterVertices[] Vertices(Truncation truncation) => [new SparseVertices(this, truncation)];

    public override IRelocation Relocations(ClusteringProblem problem, Deadline deadline) =>
        new AxisPlanner(this, problem, deadline);

    public override void Reset(ReadOnlySpan<double> centers, int[]? labels = null)
    {
        AreCentersStale = false;
        Centers.SetAll(centers);
        Array.Clear(Labels);
        Pass();
    }

    public override void Refresh()
    {
        if (!IsExact)
            Pass();
    }

    /// <summary>Any tied row is a single-row vertex that descends, so a sweep has taken it, unless rounding hid its gain.</summary>
    public override TiedRows FindTies() =>
        new(Rows, [], IsComplete: !metTie && Sums.UncountedGain <= SparseVertices.Negligible * Cost);

    public override int[] CertainLabels()
    {
        Refresh();
        return [.. Labels.Select((label, row) => tied[row] ? Uncertain : label)];
    }

    public override double WeightOf(int label) => Sums.Weights[label];

    public override double ActiveGain() => IsExact ? Sums.MoveToAims(Centers.Values, write: false) : 0;

    public double MeasureOf(int row, int label) => label == K ? Context.Ceiling : Sums.Measure(row, label);

    /// <summary>The change in cost when a row joins a cluster, or leaves it with its weight negated, and the center follows.</summary>
    public double CostChange(int label, double weight, double measure) =>
        label == K ? weight * rules.CostAt(measure)
        : weight < 0 && Sums.Counts[label] == 1 && label >= Context.FixedCount ? 0
        : rules.CostChange(weight, measure, Sums.Inertias[label]);

    public void Transfer(int row, int to)
    {
        bool areSound = Labels[row] == K || Sums.Add(row, Labels[row], -Rows.WeightOf(row));
        if (to < K)
            Sums.Add(row, to, Rows.WeightOf(row));
        Labels[row] = to;
        IsExact = false;
        if (!areSound)
            Sum();
    }

    /// <summary>Moves the centers to their aims, which lowers the cost by this much.</summary>
    public void Step(double gain)
    {
        Cost = Math.Max(0, Cost - gain);
        IsExact = false;
        AreCentersStale = true;
        if (Cost < Cancellation * Math.Max(costAtOrigin, costAtPass))
            Pass();
    }

    /// <summary>Takes the labels as they now are, with the centers at their aims.</summary>
    [MethodImpl(Hot.Path)]
    public void Jump()
    {
        Sum();
        double cost = 0;
        for (int row = 0; row < Labels.Length; row++)
            cost += rules.RowCost(MeasureOf(row, Labels[row]), Rows.WeightOf(row));
        Cost = cost;
        Step(0);
    }

    protected override void WriteCenters(CenterSet target) => Sums.MoveToAims(target.Values, write: true);

    protected override void Reassign(Proposal proposal)
    {
        for (int i = 0; i < proposal.Labels.Count; i++)
            Centers.Set(proposal.Labels[i], proposal.Target(i));
        Pass();
    }

    private void Pass()
    {
        // Sums that were updated row by row keep traces of rows that have left.
        if (AreCentersStale)
            Sum();
        var pass = new SparsePass(Context, Sparse, Centers, Sums);
        Cost = pass.Run(Labels, tied);
        costAtPass = Cost;
        metTie = pass.MetTie;
        Work += Context.Work.Scan(Rows.Count, K);
        Sum();
        IsExact = true;
    }

    [MethodImpl(Hot.Path)]
    private void Sum()
    {
        // Only the fixed centers are read, and those are never stale.
        bool wereStale = AreCentersStale;
        AreCentersStale = false;
        Sums.Restart(Centers, Context.FixedCount);
        AreCentersStale = wereStale;
        for (int row = 0; row < Labels.Length; row++)
        {
            if (Labels[row] < K && Rows.WeightOf(row) > 0)
                Sums.Add(row, Labels[row], Rows.WeightOf(row));
        }

        Jumps++;
    }
}
