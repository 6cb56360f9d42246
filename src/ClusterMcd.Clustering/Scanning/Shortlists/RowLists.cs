using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Scanning.Batches;

namespace ClusterMcd.Clustering.Scanning.Shortlists;

/// <summary>
/// Each row's truncated min: the few centers that were nearest at the last pass, and how far they were when last measured.
/// These distances only decide what is worth measuring again, so no result rests on them.
/// </summary>
internal sealed class RowLists(int rows, int k, int columns)
{
    public const int MostListed = 12;

    /// <summary>A pass over some centers brings at most this many into a list.</summary>
    public const int MostNewcomers = 4;

    /// <summary>A listed center counts as gone if its measure is this many times that of the next farthest.</summary>
    private const float TightBound = 1.15f;

    /// <summary>
    /// The share of a center's step that counts as drift. In d dimensions a step is nearly at right angles to most rows, so a
    /// distance changes by about 1/√d of it. Too small a share hides moves until the next pass, and a descent then creeps.
    /// </summary>
    private readonly double driftShare = Math.Clamp(2.5 / Math.Sqrt(columns), 0.25, 1);

    private readonly ushort[] centers = new ushort[checked(rows * Math.Min(k, MostListed))];

    // Each distance is stored plus its center's drift at the time, so that later drift loosens it with no visit.
    private readonly float[] marks = new float[rows * Math.Min(k, MostListed)];
    private readonly float[] ownMarks = new float[rows];
    private readonly float[] drifts = new float[k + 1];

    // A row's list need not be read until the largest drifts of all steps add up to its expiry.
    private readonly float[] expiries = new float[rows];
    private float largestDrifts;

    /// <summary>The number of centers on each list.</summary>
    public int Length { get; } = Math.Min(k, MostListed);

    /// <summary>For each center, how much its steps so far are likely to have changed a distance to it.</summary>
    public ReadOnlySpan<float> Drifts => drifts;

    public ReadOnlySpan<ushort> CentersOf(int row) => centers.AsSpan(row * Length, Length);

    /// <summary>Returns a row's listed distances, each plus its center's drift at the time that it was measured.</summary>
    public ReadOnlySpan<float> MarksOf(int row) => marks.AsSpan(row * Length, Length);

    /// <summary>Returns the least that the distance to a listed center is likely to be.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Distance(int row, int slot) => marks[row * Length + slot] - drifts[centers[row * Length + slot]];

    /// <summary>
    /// Returns the listed center that seems nearest after the row's own, or the number of centers if there is none.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public RunnerUp NearestBut(int row, int own)
    {
        RunnerUp best = new(k, float.PositiveInfinity);
        for (int slot = 0; slot < Length; slot++)
        {
            if (CentersOf(row)[slot] != own && Distance(row, slot) < best.Distance)
                best = new(CentersOf(row)[slot], Distance(row, slot));
        }

        return best;
    }

    /// <summary>Returns the most that the distance to the row's own center is likely to be.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Own(int row, int label) => ownMarks[row] + drifts[label];

    /// <summary>Whether the centers have drifted so little that the row's list need not be read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsResting(int row) => expiries[row] > largestDrifts;

    /// <summary>Lets a row rest until its own center and another could have closed this gap between them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Rest(int row, float gap) => expiries[row] = largestDrifts + gap / 2;

    /// <summary>Adds the steps of some centers to their drifts.</summary>
    /// <param name="labels">The centers that took a step.</param>
    /// <param name="shifts">How far each went, in the float scaling's units.</param>
    public void AddDrift(ReadOnlySpan<int> labels, ReadOnlySpan<double> shifts)
    {
        float largest = 0;
        for (int i = 0; i < labels.Length; i++)
        {
            float drift = (float)Math.Min(1e30, driftShare * shifts[i]);
            drifts[labels[i]] += drift;
            largest = Math.Max(largest, drift);
        }

        largestDrifts += largest;
    }

    /// <summary>Sets all drifts to 0. Every list must be replaced afterwards.</summary>
    public void ForgetDrift()
    {
        Array.Clear(drifts);
        largestDrifts = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int row, int slot, int center, float distance)
    {
        centers[row * Length + slot] = (ushort)center;
        marks[row * Length + slot] = distance + drifts[center];
    }

    /// <summary>Records the distance to a row's own center, and ends the row's rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetOwn(int row, int label, float distance)
    {
        ownMarks[row] = distance - drifts[label];
        expiries[row] = 0;
    }

    /// <summary>
    /// Returns a measure that a list's worth of centers lie within, from those on the row's last list. Returns null if the row
    /// has none yet, or if its centers are too spread out to give a tight bound.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float? BoundOnNearest(int row, RowBounds bounds)
    {
        ReadOnlySpan<ushort> listed = CentersOf(row);
        if (listed.Length < 2 || listed[0] == listed[1])
            return null;
        float largest = float.MinValue;
        float second = float.MinValue;
        foreach (int center in listed)
        {
            second = float.MaxNative(second, float.MinNative(largest, bounds.Lower[center]));
            largest = float.MaxNative(largest, bounds.Lower[center]);
        }

        return largest < TightBound * second ? largest : null;
    }

    /// <summary>Makes a row's list anew from its bounds to all centers. The list always holds the row's own center.</summary>
    [MethodImpl(Hot.Path)]
    public void Replace(int row, int own, Span<int> ranked, RowBounds bounds)
    {
        if (own < k && ranked[0] != own && !ranked.Contains(own))
            ranked[^1] = own;
        for (int slot = 0; slot < ranked.Length; slot++)
            Set(row, slot, ranked[slot], bounds.Nearest(ranked[slot]));
        SetOwn(row, own, own < k ? bounds.Nearest(own) : 0);
    }

    /// <summary>Updates a row's list from its bounds to some centers, the nearest of which may displace others.</summary>
    /// <param name="row">The row.</param>
    /// <param name="own">Its label.</param>
    /// <param name="ranked">The positions of the nearest candidates.</param>
    /// <param name="bounds">The row's bounds to each candidate.</param>
    /// <param name="candidates">The center at each position.</param>
    /// <param name="positions">Each center's position, or −1.</param>
    [MethodImpl(Hot.Path)]
    public void Merge(int row, int own, ReadOnlySpan<int> ranked, RowBounds bounds, int[] candidates, int[] positions)
    {
        SetOwn(row, own, positions[own] >= 0 ? bounds.Nearest(positions[own]) : Own(row, own));
        ReadOnlySpan<ushort> listed = CentersOf(row);
        for (int slot = 0; slot < listed.Length; slot++)
        {
            if (positions[listed[slot]] >= 0)
                Set(row, slot, listed[slot], bounds.Nearest(positions[listed[slot]]));
        }

        foreach (int position in ranked)
        {
            if (listed.Contains((ushort)candidates[position]))
                continue;
            int farthest = -1;
            float distance = bounds.Nearest(position);
            for (int slot = 0; slot < listed.Length; slot++)
            {
                if (listed[slot] == own || Distance(row, slot) <= distance)
                    continue;
                farthest = slot;
                distance = Distance(row, slot);
            }

            if (farthest < 0)
                return;
            Set(row, farthest, candidates[position], bounds.Nearest(position));
        }
    }
}
