using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Scanning.Sparse;

/// <summary>
/// Sparse rows with their clusters' sums. After a step the centers are the aims of λ, and the cost is f_λ, an upper bound on f.
/// A pass makes it exact again. The centers are dense and large, so they are written out from λ only when they are read.
/// </summary>
internal sealed class SparseAssignment : LocalAssignment
{
    /// <summary>A cost that is this much smaller than the numbers that it was booked from has lost too many digits.</summary>
    private const double Cancellation = 1e-4;

    private readonly ObjectiveRules rules;
    private readonly bool[] tied;

    /// <summary>The rows' cost with all centers at the origin. Every gain is a difference of parts of it.</summary>
    private readonly double costAtOrigin;

    private int[]? labelsBeforeTrial;
    private double costAtPass;
    private bool metTie;

    /// <summary>Whether each row is with its nearest center. The centers may then be away from their aims.</summary>
    private bool isExact;

    /// <summary>Whether a sweep has moved rows that no step has committed yet.</summary>
    private bool hasSweptRows;

    public SparseAssignment(FitContext context, SparseRows rows, ReadOnlySpan<double> centers)
        : base(context, rows, centers, hasClusters: false)
    {
        rules = context.Objective;
        Sparse = rows;
        K = Centers.Count;
        Labels = new int[rows.Count];
        SweptLabels = new int[rows.Count];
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

    /// <summary>The vertex that a sweep has reached. Without a sweep under way, it is λ.</summary>
    public int[] SweptLabels { get; }

    /// <summary>The clusters' sums under <see cref="SweptLabels"/>.</summary>
    public ColumnSums Sums { get; }

    /// <summary>Counts the times that λ changed other than by a sweep.</summary>
    public int Jumps { get; private set; }

    public override Members MembersOf(int label) =>
        new(Rows, Enumerable.Range(0, Rows.Count).Where(row => Labels[row] == label && Rows.WeightOf(row) > 0).ToArray());

    public override CenterVertices[] Vertices(Truncation truncation) => [new SparseVertices(this, truncation)];

    public override RelocationPlanner CreatePlanner() => new AxisPlanner(this);

    public override void BeginTrial() => labelsBeforeTrial = [.. Labels];

    /// <summary>Moves the proposal's rows, and the centers to their aims.</summary>
    public override void Jump(Proposal proposal)
    {
        foreach ((int row, int to) in proposal.RowMoves.Span)
            Labels[row] = to;
        CenterOnLabels();
    }

    public override void EndTrial(bool keep)
    {
        if (keep)
            return;
        labelsBeforeTrial!.CopyTo(Labels, 0);
        CenterOnLabels();
    }

    public override void Reset(ReadOnlySpan<double> centers, int[]? labels = null)
    {
        AreCentersStale = false;
        Centers.SetAll(centers);
        Array.Clear(Labels);
        Pass();
    }

    public override void Refresh()
    {
        DiscardSweep();
        if (!isExact)
            Pass();
    }

    /// <summary>
    /// Any tied row is a single-row vertex that descends, so a sweep has taken it, unless rounding hid its gain.
    /// </summary>
    public override TiedRows FindTies() =>
        new(Rows, [], IsComplete: !metTie && Sums.UncountedGain <= SparseVertices.Negligible * Cost);

    public override int[] CertainLabels()
    {
        Refresh();
        return [.. Labels.Select((label, row) => tied[row] ? Uncertain : label)];
    }

    public override double WeightOf(int label) => Sums.Weights[label];

    public override double ActiveGain() => isExact && !hasSweptRows ? Sums.MoveToAims(Centers.Values, write: false) : 0;

    public double MeasureOf(int row, int label) => label == K ? Context.Ceiling : Sums.Measure(row, label);

    /// <summary>
    /// The change in cost when a row joins a cluster, or leaves it with its weight negated, and the center follows.
    /// </summary>
    public double CostChange(int label, double weight, double measure)
    {
        if (label == K)
            return weight * rules.CostAt(measure);

        // A free center lies on its only row, which so costs nothing before it leaves.
        bool isLastRow = weight < 0 && Sums.Counts[label] == 1 && label >= Context.FixedCount;
        return isLastRow ? 0 : rules.CostChange(weight, measure, Sums.Inertias[label]);
    }

    /// <summary>Moves a row in the sweep's labels and sums.</summary>
    public void Transfer(int row, int to)
    {
        int from = SweptLabels[row];
        bool areSound = from == K || Sums.Add(row, from, -Rows.WeightOf(row));
        if (to < K)
            Sums.Add(row, to, Rows.WeightOf(row));
        SweptLabels[row] = to;
        hasSweptRows = true;
        if (!areSound)
            Sum(SweptLabels);
    }

    /// <summary>Takes the step: the sweep's labels become λ, and the centers go to their aims, which gains this much.</summary>
    public void CommitSweep(double gain)
    {
        SweptLabels.CopyTo(Labels, 0);
        hasSweptRows = false;
        MoveToAims(Cost - gain);
    }

    /// <summary>Forgets the moves of a sweep whose step was not taken.</summary>
    public void DiscardSweep()
    {
        if (hasSweptRows)
            RestartSums();
    }

    protected override void WriteCenters(CenterSet target)
    {
        // The sums may be those of a sweep, and any that were updated row by row keep traces of rows that have left.
        Sum(Labels);
        Sums.MoveToAims(target.Values, write: true);
        if (hasSweptRows)
            Sum(SweptLabels);
    }

    protected override void Reassign(Proposal proposal)
    {
        for (int i = 0; i < proposal.Labels.Count; i++)
            Centers.Set(proposal.Labels[i], proposal.Target(i));
        Pass();
    }

    /// <summary>Takes λ as it now is, with the centers at its aims.</summary>
    [MethodImpl(Hot.Path)]
    private void CenterOnLabels()
    {
        RestartSums();
        double cost = 0;
        for (int row = 0; row < Labels.Length; row++)
            cost += rules.RowCost(MeasureOf(row, Labels[row]), Rows.WeightOf(row));
        MoveToAims(cost);
    }

    /// <summary>Declares the centers to be at the aims of λ, at this cost.</summary>
    private void MoveToAims(double cost)
    {
        Cost = Math.Max(0, cost);
        isExact = false;
        AreCentersStale = true;
        if (Cost < Cancellation * Math.Max(costAtOrigin, costAtPass))
            Pass();
    }

    /// <summary>Gives each row its nearest center.</summary>
    private void Pass()
    {
        var pass = new SparsePass(Context, Sparse, Centers, Sums);
        Cost = pass.Run(Labels, tied);
        costAtPass = Cost;
        metTie = pass.MetTie;
        Work += Context.Work.Scan(Rows.Count, K);
        RestartSums();
        isExact = true;
    }

    /// <summary>Makes the sweep's labels and the sums those of λ.</summary>
    private void RestartSums()
    {
        Labels.CopyTo(SweptLabels, 0);
        hasSweptRows = false;
        Sum(Labels);
        Jumps++;
    }

    [MethodImpl(Hot.Path)]
    private void Sum(int[] labels)
    {
        // Only the fixed centers are read, and those are never stale.
        bool wereStale = AreCentersStale;
        AreCentersStale = false;
        Sums.Restart(Centers, Context.FixedCount);
        AreCentersStale = wereStale;
        for (int row = 0; row < labels.Length; row++)
        {
            if (labels[row] < K && Rows.WeightOf(row) > 0)
                Sums.Add(row, labels[row], Rows.WeightOf(row));
        }
    }
}
