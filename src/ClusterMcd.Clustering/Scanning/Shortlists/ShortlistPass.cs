using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Scanning.Shortlists;

/// <summary>
/// The pass that finds every row's nearest center, and renews its list. Each row keeps a <see cref="Certificate"/>: an upper
/// bound on the distance to its center and a lower bound for all others, as in Hamerly's algorithm. So a later pass leaves out
/// the rows whose certificate outlasts the centers' shifts, and shows the others only the centers that moved, if those are few.
/// </summary>
internal sealed class ShortlistPass
{
    private const int RowsToEstimate = 256;

    /// <summary>
    /// A scan of only the centers that moved pays if it costs less than this share of a full one. Some rows must still meet all
    /// centers afterwards.
    /// </summary>
    private const double WorthTwoScans = 0.75;

    private const float Rounding = 3e-7f;

    private readonly FitContext context;
    private readonly RowStore rows;
    private readonly CenterSet centers;
    private readonly RowLists lists;
    private readonly int[] labels;
    private readonly PanelScan panelScan;
    private readonly NearestCenter nearest;
    private readonly Certificate[] certificates;

    /// <summary>The centers as the last pass saw them, one after the other.</summary>
    private readonly double[] lastSeen;

    // How far each center is from where the last pass saw it, in the float scaling's units. The outliers' entry stays 0.
    private readonly float[] shifts;

    /// <param name="assignment">The centers and rows.</param>
    /// <param name="lists">The lists to renew.</param>
    /// <param name="labels">The labels that win ties.</param>
    public ShortlistPass(LocalAssignment assignment, RowLists lists, int[] labels)
    {
        context = assignment.Context;
        rows = assignment.Rows;
        centers = assignment.Centers;
        this.lists = lists;
        this.labels = labels;
        panelScan = new(context, rows);
        nearest = new(context, rows, centers);
        certificates = new Certificate[rows.Count];
        lastSeen = new double[centers.Values.Length];
        shifts = new float[centers.Count + 1];
    }

    /// <summary>Returns a row's nearest center as of the last pass.</summary>
    public int NearestTo(int row) => certificates[row].Label;

    /// <summary>Whether the last pass showed, with room to spare, that a row's present label is its nearest center.</summary>
    public bool IsCertain(int row) => certificates[row].IsCertain && certificates[row].Label == labels[row];

    /// <summary>Records how far a center now is from where the last pass saw it.</summary>
    public void NoteMove(int center)
    {
        double measure = Exact.Measure(context.Metric, centers[center], lastSeen.AsSpan(center * rows.Columns, rows.Columns));
        shifts[center] = MathF.BitIncrement((float)(context.Length(measure) * context.FloatScaling.Scale));
    }

    /// <summary>Estimates the work of the next pass from a sample of the rows.</summary>
    public double EstimateWork()
    {
        float largest = shifts.Max();
        int step = Math.Max(1, rows.Count / RowsToEstimate);
        int suspects = 0;
        for (int row = 0; row < rows.Count; row += step)
            suspects += Loosened(row, largest).IsCertain ? 0 : step;
        return WorkModel.CheckCertificates(rows.Count) + context.Work.WidePass(suspects, shifts.Count(shift => shift > 0));
    }

    /// <summary>Compares every row with every center, whatever its certificate. Returns the work done.</summary>
    public double RunAfresh()
    {
        Array.Fill(shifts, float.PositiveInfinity, 0, centers.Count);
        return Finish(null);
    }

    /// <summary>
    /// Finds every row's nearest center, and measures only the rows whose certificate has failed. Returns the work done.
    /// </summary>
    public double Run()
    {
        int[] moved = Array.FindAll(centers.All, center => shifts[center] > 0);
        int[] suspects = LoosenCertificates();
        double work = WorkModel.CheckCertificates(rows.Count);
        double movedWork = context.Work.WidePass(1, moved.Length);
        if (moved.Length > 0 && movedWork < WorthTwoScans * context.Work.WidePass(1, centers.Count))
        {
            work += Meet(suspects, moved, ExtendCertificate);
            suspects = Array.FindAll(suspects, row => !IsCertain(row));
        }

        return work + Finish(suspects);
    }

    /// <summary>
    /// Lets centers that jumped compete for every row's list. It changes no certificate. Returns the work done.
    /// </summary>
    public double Introduce(int[] jumped) => Meet(null, jumped, null);

    /// <summary>Finds the ties among the rows whose label needed double precision. Call it right after a pass.</summary>
    public Tie[] FindTies()
    {
        int[] doubtful = [.. Enumerable.Range(0, rows.Count).Where(row => !IsCertain(row) && rows.WeightOf(row) > 0)];
        var found = new Tie[doubtful.Length][];
        panelScan.Scan(doubtful, centers.Singles, centers.All, (row, bounds) =>
            found[Array.BinarySearch(doubtful, row)] = nearest.TiesOf(row, bounds, labels[row])
        );
        return [.. found.SelectMany(ties => ties)];
    }

    /// <summary>Compares the suspects, or all rows, with every center, and clears the shifts. Returns the work done.</summary>
    private double Finish(int[]? suspects)
    {
        panelScan.Scan(suspects, centers.Singles, centers.All, Renew);
        for (int center = 0; center < centers.Count; center++)
        {
            if (shifts[center] > 0)
                centers[center].CopyTo(lastSeen.AsSpan(center * rows.Columns));
        }

        Array.Clear(shifts);
        return context.Work.WidePass(suspects?.Length ?? rows.Count, centers.Count);
    }

    /// <summary>
    /// Loosens each certificate by the centers' shifts, and returns the rows for which it is then no longer certain. Theirs are
    /// left as they were.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private int[] LoosenCertificates()
    {
        float largest = shifts.Max();
        var suspects = new Buffer<int>();
        for (int row = 0; row < certificates.Length; row++)
        {
            Certificate loosened = Loosened(row, largest);
            if (loosened.IsCertain)
                certificates[row] = loosened;
            else
                suspects.Add(row);
        }

        return suspects.Span.ToArray();
    }

    /// <summary>
    /// Returns a row's certificate after the centers' shifts. That of a row which has changed clusters since says nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Certificate Loosened(int row, float largestShift)
    {
        (int label, float ownAtMost, float othersAtLeast) = certificates[row];
        return label == labels[row]
            ? new(label, (ownAtMost + shifts[label]) * (1 + Rounding), (othersAtLeast - largestShift) * (1 - Rounding))
            : default;
    }

    /// <summary>Makes a row's certificate and list anew, from its bounds to all centers.</summary>
    [MethodImpl(Hot.Path)]
    private void Renew(int row, RowBounds bounds)
    {
        Span<int> ranked = stackalloc int[lists.Length];
        context.WideKernel.Smallest(bounds.Lower, ranked, lists.BoundOnNearest(row, bounds));
        certificates[row] = nearest.Judge(row, bounds, ranked, labels[row]);
        lists.Replace(row, certificates[row].Label, ranked, bounds);
    }

    /// <summary>Compares rows with some centers, and merges the nearest into their lists. Returns the work done.</summary>
    private double Meet(int[]? ids, int[] candidates, CertificateUpdate? update)
    {
        int[] positions = new int[centers.Count + 1];
        Array.Fill(positions, -1);
        for (int i = 0; i < candidates.Length; i++)
            positions[candidates[i]] = i;
        panelScan.Scan(ids, centers.Singles, candidates, [MethodImpl(Hot.Path)] (row, bounds) =>
        {
            Span<int> ranked = stackalloc int[Math.Min(lists.Length, RowLists.MostNewcomers)];
            ranked = ranked[..context.WideKernel.Smallest(bounds.Lower, ranked)];
            update?.Invoke(row, bounds, ranked, positions);
            lists.Merge(row, labels[row], ranked, bounds, candidates, positions);
        });
        return context.Work.WidePass(ids?.Length ?? rows.Count, candidates.Length);
    }

    /// <summary>
    /// Updates a row's certificate from its bounds to the centers that moved. The old one still covers the others.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private void ExtendCertificate(int row, RowBounds bounds, ReadOnlySpan<int> ranked, int[] positions)
    {
        (int label, float ownAtMost, float othersAtLeast) = certificates[row];
        int own = positions[label];
        int rival = ranked[0] == own ? 1 : 0;
        if (own >= 0)
            ownAtMost = bounds.Farthest(own);
        if (rival < ranked.Length)
            othersAtLeast = Math.Min(othersAtLeast, bounds.Nearest(ranked[rival]));
        certificates[row] = new(label, ownAtMost, othersAtLeast);
    }

    private delegate void CertificateUpdate(int row, RowBounds bounds, ReadOnlySpan<int> ranked, int[] positions);
}
