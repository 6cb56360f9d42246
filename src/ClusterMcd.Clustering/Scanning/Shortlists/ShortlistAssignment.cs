using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Scanning.Batches;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Scanning.Shortlists;

/// <summary>
/// Each row's min, truncated to a shortlist of centers. Between passes rows move only within their lists, so the cost is f_λ,
/// an upper bound on f. A pass makes it exact again.
/// </summary>
internal sealed class ShortlistAssignment : LocalAssignment
{
    private readonly ShortlistPass shortlistPass;

    /// <summary>
    /// For each cluster, where its rows start in <see cref="members"/>. Both arrays are valid while <see cref="isGrouped"/> is
    /// set.
    /// </summary>
    private readonly int[] starts;

    /// <summary>The rows of positive weight, sorted by label.</summary>
    private readonly int[] members;
    private readonly Buffer<int> touched = new();
    private readonly Buffer<double> shifts = new();
    private ShortlistVertices? follower;
    private double workAtPass;
    private bool isGrouped;

    /// <summary>Whether every row is with its nearest center, as after a pass.</summary>
    private bool isExact;

    public ShortlistAssignment(FitContext context, RowStore rows, ReadOnlySpan<double> centers)
        : base(context, rows, centers)
    {
        Labels = new int[rows.Count];
        Lists = new(rows.Count, Centers.Count, rows.Columns);
        shortlistPass = new(this, Lists, Labels);
        starts = new int[Clusters.Length + 1];
        members = new int[rows.Count];
        Reset(centers);
    }

    /// <summary>The assignment λ: each row's cluster. A row of weight 0 has a label, but belongs to no cluster.</summary>
    public int[] Labels { get; }

    public RowLists Lists { get; }

    /// <summary>Counts the times that centers moved other than by a sweep.</summary>
    public int Jumps { get; private set; }

    public double EstimatePassWork() => shortlistPass.EstimateWork();

    public override Members MembersOf(int label)
    {
        Group();
        return new(Rows, members.AsSpan(starts[label]..starts[label + 1]));
    }

    public override CenterVertices[] Vertices(Truncation truncation)
    {
        CenterVertices[] families = [new EmptyClusters(this), new ShortlistVertices(this, truncation)];
        bool needsBoundary = truncation.Mu > 0 && Context.Objective.Policy.RestsOnSingleRows;
        return needsBoundary ? [.. families, new BoundaryVertices(this, new ListBoundaries(this), truncation)] : families;
    }

    public override RelocationPlanner CreatePlanner() => new SplitPlanner(this, new ListBoundaries(this));

    public override void Reset(ReadOnlySpan<double> centers, int[]? labels = null)
    {
        Centers.SetAll(centers);
        for (int label = 0; label < Centers.Count; label++)
            Centers[label].CopyTo(Clusters[label].Center);
        Array.Clear(Labels);
        Lists.ForgetDrift();
        Work += shortlistPass.RunAfresh();
        isExact = true;
        for (int row = 0; row < Labels.Length; row++)
            Labels[row] = shortlistPass.NearestTo(row);
        isGrouped = false;
        Array.Fill(States, new() { Updated = true });
        Jumps++;
        Refresh();
    }

    /// <summary>Moves the centers, and then sweeps or makes a pass, so that both get about the same work in all.</summary>
    public override void Follow(Proposal proposal)
    {
        MoveCenters(proposal);
        Jumps++;
        if (Work - workAtPass > EstimatePassWork())
        {
            Renew();
            workAtPass = Work;
            return;
        }

        follower ??= new(this, new(Mu: 0));
        follower.MoveRows();
        Total();
    }

    public override void Refresh()
    {
        Renew();
        Group();
        Context.Runner.For(Clusters.Length, Context.Work.Read(Rows.Count), (label, _) =>
        {
            // An empty cluster that no row suited may find one now.
            if (!States[label].Updated && Clusters[label].Count > 0)
                return;
            Clusters[label].Rebuild(MembersOf(label));
            States[label] = default;
        });
        Total();
    }

    public override TiedRows FindTies() => new(Rows, shortlistPass.FindTies());

    public override int[] CertainLabels()
    {
        Refresh();
        return [.. Labels.Select((label, row) => shortlistPass.IsCertain(row) ? label : Uncertain)];
    }

    /// <summary>Hands a row to another cluster. Call <see cref="Settle"/> after a batch.</summary>
    [MethodImpl(Hot.Path)]
    public void Transfer(int row, ReadOnlySpan<double> values, int to)
    {
        int from = Labels[row];
        Labels[row] = to;
        double weight = Rows.WeightOf(row);
        if (weight == 0)
            return;
        Clusters[from].Add(values, -weight);
        Clusters[to].Add(values, weight);
        States[from] = new() { RowsChanged = true, Updated = true };
        States[to] = States[from];
        isGrouped = false;
        isExact = false;
    }

    /// <summary>Lets the clusters that cannot update their sums read their rows.</summary>
    public void Settle()
    {
        touched.Clear();
        long rows = 0;
        for (int label = 0; label < Clusters.Length; label++)
        {
            if (!Clusters[label].NeedsMembers || !States[label].Updated)
                continue;
            touched.Add(label);
            rows += Clusters[label].Count;
        }

        if (touched.Count > 0)
            Group();
        Work += Context.Work.Read(rows);
        Context.Runner.For(touched.Count, Context.Work.Read(rows), (i, _) => Clusters[touched[i]].Rebuild(MembersOf(touched[i])));
    }

    /// <summary>Moves the centers, and leaves λ as it is.</summary>
    public void MoveCenters(Proposal proposal)
    {
        shifts.Resize(proposal.Labels.Count);
        Context.Runner.For(proposal.Labels.Count, proposal.Labels.Count * Context.Work.Solve(0, 0), (i, _) =>
        {
            int label = proposal.Labels[i];
            shifts[i] = Context.Length(Centers.Measure(proposal.Target(i), label)) * Context.FloatScaling.Scale;
            Clusters[label].MoveTo(proposal.Target(i));
            Centers.Set(label, proposal.Target(i));
            shortlistPass.NoteMove(label);
            States[label] = new() { Updated = true, Solve = proposal.StateAfter(i) };
        });
        Lists.AddDrift(proposal.Labels.Span, shifts.Span);
        isExact &= proposal.Labels.Count == 0;
        Settle();
        Total();
    }

    /// <summary>
    /// Moves centers far, and lets each row take the center that seems nearest on its list. That saves most of a pass.
    /// </summary>
    public override void Jump(Proposal proposal)
    {
        MoveCenters(proposal);
        Jumps++;
        Work += shortlistPass.Introduce(proposal.Labels.Span.ToArray());
        float ceiling = (float)(Context.Length(Context.Ceiling) * Context.FloatScaling.Scale);
        bool[] jumped = new bool[Clusters.Length];
        foreach (int label in proposal.Labels.Span)
            jumped[label] = true;
        TransferAll(row =>
        {
            int own = Labels[row];
            int best = own;
            float least = own == Centers.Count ? ceiling : Lists.Own(row, own);
            for (int slot = 0; slot < Lists.Length; slot++)
            {
                int center = Lists.CentersOf(row)[slot];
                if (!(jumped[own] || jumped[center]) || Lists.Distance(row, slot) >= least)
                    continue;
                best = center;
                least = Lists.Distance(row, slot);
            }

            best = ceiling < least ? Centers.Count : best;
            Lists.SetOwn(row, best, least);
            return best;
        });
    }

    /// <summary>Gives every row its nearest center.</summary>
    public void Renew()
    {
        if (isExact)
            return;
        Work += shortlistPass.Run();
        TransferAll(shortlistPass.NearestTo);
        isExact = true;
    }

    /// <summary>
    /// Sorts the rows by label, unless they are sorted. Call it before threads ask for members, since it is not safe to run on
    /// several at once.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public void Group()
    {
        if (isGrouped)
            return;
        Array.Clear(starts);
        for (int row = 0; row < Labels.Length; row++)
            starts[Labels[row] + 1] += Rows.WeightOf(row) > 0 ? 1 : 0;
        for (int label = 1; label < starts.Length; label++)
            starts[label] += starts[label - 1];
        int[] next = [.. starts];
        for (int row = 0; row < Labels.Length; row++)
        {
            if (Rows.WeightOf(row) > 0)
                members[next[Labels[row]]++] = row;
        }

        isGrouped = true;
    }

    protected override void Reassign(Proposal proposal)
    {
        MoveCenters(proposal);
        Jumps++;
        Renew();
    }

    /// <summary>Hands every row whose label differs to the cluster that the function names.</summary>
    [MethodImpl(Hot.Path)]
    private void TransferAll(Func<int, int> labelOf)
    {
        int changed = 0;
        for (int row = 0; row < Labels.Length; row++)
        {
            int label = labelOf(row);
            if (label == Labels[row])
                continue;
            Transfer(row, Rows[row], label);
            changed++;
        }

        Work += Context.Work.Transfer(changed);
        Settle();
        Total();
    }
}
