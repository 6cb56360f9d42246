using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.LowerBounds;

/// <summary>
/// Branch and bound for the largest surplus of any one center. The boxes always cover every place that matters, so their largest
/// bound holds whenever the search is stopped.
/// </summary>
internal sealed class BoxSearch(FitContext context, ConvexCost cost, RowTree tree, Surplus[] surpluses)
{
    private const int BoxesAtOnce = 128;
    private const int MostBoxes = 1 << 21;
    private const int MostPeaks = 1000;

    private readonly int columns = tree.Columns;

    /// <summary>The best places that the last search met.</summary>
    public PriorityQueue<double[], double> Peaks { get; } = new();

    /// <summary>Whether the last search reached its tolerance.</summary>
    public bool IsFinished { get; private set; }

    /// <summary>Searches the boxes, and returns an upper bound on the surplus that holds but for rounding.</summary>
    /// <param name="multipliers">The multiplier of each slot of the tree.</param>
    /// <param name="tolerance">How far the bound may stay above the best surplus.</param>
    /// <param name="deadline">When to give up.</param>
    public double Run(double[] multipliers, double tolerance, Deadline deadline)
    {
        tree.SetCutoffs(multipliers);
        Peaks.Clear();
        var open = new PriorityQueue<double[], double>();

        // In flat space a center outside the rows' box is farther from all of them than its projection.
        double radius = cost.Radius;
        open.Enqueue(
            double.IsFinite(radius)
                ? [.. Enumerable.Repeat(-2 * radius, columns), .. Enumerable.Repeat(2 * radius, columns)]
                : tree.Box,
            double.NegativeInfinity
        );
        var halves = new (double[] Box, double Bound, double AtMiddle)[2 * BoxesAtOnce];
        double best = 0;
        double closed = 0;
        double Highest() => open.TryPeek(out _, out double negated) ? -negated : 0;
        do
        {
            int count = 0;
            while (count < halves.Length && Highest() > best + tolerance)
            {
                if (!open.TryDequeue(out double[]? box, out double negated))
                    break;
                (double[] first, double[] second) = Halve(box);
                if (first != second || double.IsInfinity(negated))
                {
                    halves[count++] = (first, -negated, 0);
                    halves[count++] = (second, -negated, 0);
                }
                else
                    closed = Math.Max(closed, -negated);
            }

            context.Runner.For(count, double.PositiveInfinity, (i, thread) =>
                halves[i] = Examine(halves[i].Box, halves[i].Bound, multipliers, thread)
            );
            foreach ((double[] box, double bound, double atMiddle) in halves.AsSpan(0, count))
            {
                best = Math.Max(best, atMiddle);
                Remember(box, atMiddle);
                if (bound > best + tolerance)
                    open.Enqueue(box, -bound);
                else
                    closed = Math.Max(closed, bound);
            }

            IsFinished = Highest() <= best + tolerance;
        } while (!IsFinished && open.Count < MostBoxes && !deadline.Passed);
        return Math.Max(closed, Highest());
    }

    private double[] Middle(double[] box)
    {
        double[] middle = new double[columns];
        for (int column = 0; column < columns; column++)
            middle[column] = Math.Clamp((box[column] + box[columns + column]) / 2, box[column], box[columns + column]);
        return middle;
    }

    /// <summary>Cuts a box across its widest side. Returns the box itself twice if no number lies within that side.</summary>
    private (double[], double[]) Halve(double[] box)
    {
        int widest = 0;
        for (int column = 1; column < columns; column++)
            widest = box[columns + column] - box[column] > box[columns + widest] - box[widest] ? column : widest;
        double cut = (box[widest] + box[columns + widest]) / 2;
        if (!(cut > box[widest] && cut < box[columns + widest]))
            return (box, box);
        double[] first = [.. box];
        double[] second = [.. box];
        first[columns + widest] = cut;
        second[widest] = cut;
        return (first, second);
    }

    /// <summary>
    /// Returns a box with a bound on its surplus, which is at most that of its parent, and with the surplus in its middle.
    /// </summary>
    private (double[], double, double) Examine(double[] box, double inherited, double[] multipliers, int thread)
    {
        double radius = cost.Radius;
        if (double.IsFinite(radius) && !MeetsSphere(box, radius))
            return (box, 0, 0);
        Surplus surplus = surpluses[thread];
        (double bound, double atMiddle) = surplus.Over(box.AsSpan(0, columns), box.AsSpan(columns), Middle(box), multipliers);

        // The middle of a large box may lie far inside the sphere, where no center can be.
        if (double.IsFinite(radius))
        {
            double[] place = cost.NearestPlace(Middle(box));
            atMiddle = surplus.Over(place, place, place, multipliers).AtMiddle;
        }
        return (box, bound < inherited ? bound : inherited, atMiddle);
    }

    private bool MeetsSphere(double[] box, double radius)
    {
        double nearest = 0;
        double farthest = 0;
        for (int column = 0; column < columns; column++)
        {
            nearest += Math.Pow(Math.Clamp(0, box[column], box[columns + column]), 2);
            farthest += Math.Pow(Math.Max(-box[column], box[columns + column]), 2);
        }

        return nearest <= radius * radius * (1 + 1e-13) && farthest >= radius * radius * (1 - 1e-13);
    }

    /// <summary>Adds the middle of a box to the <see cref="Peaks"/>, if its surplus is among the highest.</summary>
    private void Remember(double[] box, double surplus)
    {
        if (Peaks.Count == MostPeaks && Peaks.TryPeek(out _, out double least) && surplus <= least)
            return;
        Peaks.Enqueue(cost.NearestPlace(Middle(box)), surplus);
        if (Peaks.Count > MostPeaks)
            Peaks.Dequeue();
    }
}
