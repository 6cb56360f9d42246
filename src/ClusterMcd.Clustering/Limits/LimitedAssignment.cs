using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// An assignment of rows within limits on what each cluster holds. After every step the rows keep the limits, and cost no more
/// than before it.
/// </summary>
internal sealed class LimitedAssignment : LocalAssignment
{
    /// <summary>The least share of their cost that moved rows must gain. A smaller gain is rounding error.</summary>
    private const double Rounding = 1e-14;

    private readonly double[]? firstPrices;
    private readonly RowCosts costs;
    private readonly Transport transport;
    private readonly Buffer<int>[] members;

    /// <summary>The labels from which the clusters were last built.</summary>
    private readonly int[] built;

    /// <summary>
    /// The rows that may move between full passes. Only the last descent on many rows has them, and only where no row can be
    /// split.
    /// </summary>
    private readonly NearBorderRows? nearBorder;

    /// <summary>Whether the labels are known to be the cheapest that keep the limits at these centers.</summary>
    private bool isOptimal;

    /// <summary>Whether the last step moved only the rows near a border.</summary>
    private bool isTruncated;

    /// <summary>Whether the last transport on all rows was stopped before it balanced the loads.</summary>
    private bool isCutShort;

    /// <param name="context">The fit.</param>
    /// <param name="rows">The rows.</param>
    /// <param name="centers">The centers, one after the other.</param>
    /// <param name="quota">The limits.</param>
    /// <param name="prices">The prices to start from, if a sample has found some.</param>
    public LimitedAssignment(FitContext context, RowStore rows, ReadOnlySpan<double> centers, Quota quota, double[]? prices)
        : base(context, rows, centers)
    {
        Quota = quota;
        firstPrices = prices;
        costs = new(context, rows, Centers);
        transport = new(costs, quota);
        Labels = new int[rows.Count];
        built = new int[rows.Count];
        members = Array.ConvertAll(Clusters, _ => new Buffer<int>());
        nearBorder = prices is not null && quota.Loads is null ? new(rows.Count) : null;
        Reset(centers);
    }

    public Quota Quota { get; }

    /// <summary>
    /// The assignment λ: each row's cluster. A row of weight 0 counts toward its limit, but is no member of the cluster.
    /// </summary>
    public int[] Labels { get; }

    public double[] Prices => transport.Prices;

    public ExchangeCandidates ExchangeCandidates => field ??= new(costs, Quota);

    public override Members MembersOf(int label) => new(Rows, members[label].Span);

    public override CenterVertices[] Vertices(Truncation truncation)
    {
        StepPolicy withoutWaiting = truncation.StepPolicy with { WaitingShare = 0 };
        return [new ActiveVertex(this, withoutWaiting, truncation.Tolerance), new ExchangeVertices(this, truncation)];
    }

    public override RelocationPlanner CreatePlanner() => new PricedJumpPlanner(this);

    public override void Reset(ReadOnlySpan<double> centers, int[]? labels = null)
    {
        transport.Restart(firstPrices);
        Place(centers);
        Assign(fallback: null);
        Refresh();
    }

    public override Solution Save() => base.Save() with { Labels = [.. Labels], Prices = [.. Prices] };

    public override void Restore(Solution saved, int[]? labels = null)
    {
        transport.Restart(saved.Prices);
        saved.Labels!.CopyTo(Labels, 0);
        Place(saved.Centers);
        Assign(Labels);
        Refresh();
    }

    public override void Refresh()
    {
        if (isTruncated)
            Assign(Labels);
        Array.Fill(States, new() { Updated = true });
        Rebuild();
    }

    /// <summary>
    /// Lists no ties, since the transport has weighed them all. The list counts as complete only if the labels are known to be
    /// the best, which rounded ones may not be.
    /// </summary>
    public override TiedRows FindTies() => new(Rows, [], IsComplete: isOptimal);

    public override int[] CertainLabels()
    {
        if (isTruncated)
            Refresh();
        return Labels;
    }

    public override double[] TerritoryPrices()
    {
        // A transport that was cut short knows no borders between these labels.
        if (!isCutShort)
            transport.ConfirmBorders();
        double[] prices = isCutShort ? Prices : transport.CenteredPrices();
        if (!Context.HasOutliers)
            return prices[..Centers.Count];

        // A model gives the outliers no price. Where there are none, a price below 0 only says that they have room.
        double ofOutliers = Labels.Contains(Centers.Count) ? prices[Centers.Count] : Math.Max(0, prices[Centers.Count]);
        return Array.ConvertAll(prices[..Centers.Count], price => price - ofOutliers);
    }

    protected override void Reassign(Proposal proposal)
    {
        foreach (ref ClusterState state in States.AsSpan())
            state.RowsChanged = false;
        foreach ((int row, int to) in proposal.RowMoves.Span)
            Labels[row] = to;
        for (int i = 0; i < proposal.Labels.Count; i++)
        {
            Centers.Set(proposal.Labels[i], proposal.Target(i));
            Clusters[proposal.Labels[i]].MoveTo(proposal.Target(i));
            States[proposal.Labels[i]].Updated = true;
        }

        isTruncated =
            nearBorder is not null && Labels.AsSpan().SequenceEqual(transport.Flow.Labels) && !nearBorder.IsSpent(Labels);
        if (!isTruncated)
            Assign(Labels);
        else if (transport.Solve(nearBorder!.Rows))
            AdoptIfCheaper(transport.Flow.Labels);

        Rebuild();
    }

    /// <summary>Moves all centers and their clusters, without reassigning the rows.</summary>
    private void Place(ReadOnlySpan<double> centers)
    {
        Centers.SetAll(centers);
        for (int label = 0; label < Centers.Count; label++)
            Clusters[label].MoveTo(Centers[label]);
    }

    /// <summary>Assigns all rows to the centers as they now are.</summary>
    /// <param name="fallback">The present labels if they keep the limits. The new ones are then no worse.</param>
    private void Assign(int[]? fallback)
    {
        isTruncated = false;
        isCutShort = !transport.Solve(gaps: nearBorder?.Gaps);
        nearBorder?.Choose(transport.Flow.Labels);
        int[] found;
        if (!isCutShort && transport.Flow.AreWhole)
        {
            found = transport.Flow.Labels;
            isOptimal = true;
        }
        else
        {
            var wholeRows = new WholeRows(costs, Quota, transport, ExchangeCandidates);
            (found, isOptimal) = wholeRows.Find(isCutShort, fallback, Quota.KnownLabels);
        }
        if (fallback is null)
            found.CopyTo(Labels, 0);
        else
            AdoptIfCheaper(found);
        if (Quota.Loads is not null)
            Quota.KnownLabels ??= [.. Labels];
    }

    /// <summary>
    /// Takes new labels if they surely cost less. Beside one far row, rounding hides from the transport what the other clusters
    /// have gained, and it would undo their steps for ever.
    /// </summary>
    private void AdoptIfCheaper(int[] found)
    {
        double before = 0;
        double after = 0;
        int NextChange(int from) => from + found.AsSpan(from).CommonPrefixLength(Labels.AsSpan(from));
        for (int row = NextChange(0); row < found.Length; row = NextChange(row + 1))
        {
            before += costs.Of(row, Labels[row]);
            after += costs.Of(row, found[row]);
        }

        if (after <= before * (1 - Rounding))
            found.CopyTo(Labels, 0);

        // A transport that is clearly worse than labels at hand says nothing about them.
        isOptimal &= after <= before + 1e-10 * Math.Max(before, Cost);
    }

    /// <summary>Groups the rows by their labels, and recomputes the clusters that changed and the cost.</summary>
    [MethodImpl(Hot.Path)]
    private void Rebuild()
    {
        Array.ForEach(members, list => list.Clear());
        for (int row = 0; row < Labels.Length; row++)
        {
            if (Rows.WeightOf(row) == 0)
                continue;
            members[Labels[row]].Add(row);
            if (built[row] != Labels[row])
            {
                States[Labels[row]] = new() { RowsChanged = true, Updated = true };
                States[built[row]] = States[Labels[row]];
            }
            built[row] = Labels[row];
        }

        Context.Runner.For(Clusters.Length, Context.Work.Read(Rows.Count), (label, _) =>
        {
            if (States[label].Updated)
                Clusters[label].Rebuild(MembersOf(label));
            States[label].Updated = false;
        });
        Work += costs.Work + Context.Work.Step(0, Centers.Count) + 2 * Context.Work.Read(Rows.Count);
        costs.Work = 0;
        Total();
    }
}
