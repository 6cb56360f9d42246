using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives.KCenter;

/// <summary>
/// Finds the smallest ball around a cluster's rows. It solves the PPP program by the dual active-set method, over the ν-active
/// rows. A pass over all rows then admits those that the ball misses. The general solver does the same but allocates, and the
/// search solves millions of these.
/// </summary>
internal sealed class EnclosingBall(int columns)
{
    private const double Rounding = 1e-13;
    private const int MostPasses = 100;

    /// <summary>A row is skipped only if it lies inside the ball by this share of the radius.</summary>
    private const double Certainty = 1e-6;

    /// <summary>The most rows that one round admits, for each row that the support can hold.</summary>
    private const int AdmissionsPerSupportRow = 50;

    /// <summary>
    /// A row is active at first if its squared distance is at least this share of the largest. Distances bunch up as dimensions
    /// grow, so the share rises with them.
    /// </summary>
    private readonly double activeShare = Math.Max(0.7, 1 - 2 / Math.Sqrt(columns));

    private readonly Buffer<double> active = new();

    /// <summary>Each member's distance from the start, which is infinite before the first pass.</summary>
    private readonly Buffer<double> distances = new();

    /// <summary>The indices of the active rows that lie on the ball's surface and hold it open.</summary>
    private readonly Buffer<int> support = new();
    private readonly Buffer<double> weights = new();
    private readonly Buffer<double> moves = new();

    // Gram–Schmidt factors of the edges from the first support row: Q by columns, R packed by columns, and the center in Q.
    private readonly Buffer<double> q = new();
    private readonly Buffer<double> r = new();
    private readonly Buffer<double> coordinates = new();
    private readonly double[] center = new double[columns];

    /// <summary>The number of edges that the factors cover.</summary>
    private int factored;

    public int Columns => columns;

    /// <summary>How many rows the last solve brought into the support.</summary>
    public int Admissions { get; private set; }

    /// <summary>
    /// Writes the ball's center, and returns the largest squared distance from it. Rows are held relative to the start.
    /// </summary>
    public (double Cost, int Passes) Solve(Members members, ReadOnlySpan<double> start, double startCost, Span<double> target)
    {
        active.Clear();
        support.Clear();
        weights.Clear();
        Admissions = 0;
        double admitted = activeShare * startCost;
        distances.Resize(members.Count).Fill(double.PositiveInfinity);
        double shift = 0;
        for (int passes = 1; ; passes++)
        {
            int known = active.Count;
            double farthest = AdmitRows(members, start, target, admitted, shift);
            if (active.Count == known)
                return (farthest, passes);

            double radius = Enclose();
            shift = Math.Sqrt(Exact.Dot(center, center)) + 1e-15 * Math.Sqrt(Exact.Dot(start, start));
            bool moved = false;
            for (int column = 0; column < columns; column++)
            {
                moved |= target[column] != start[column] + center[column];
                target[column] = start[column] + center[column];
            }

            if (!moved || passes == MostPasses)
                return (moved ? startCost : farthest, passes);
            admitted = Math.BitIncrement(radius * (1 + 4 * Rounding));
        }
    }

    /// <summary>
    /// Makes the rows active whose squared distance from the target is at least some bound. Returns the largest one.
    /// After the first pass, it skips the rows that the center's shift cannot have brought near the surface.
    /// </summary>
    private double AdmitRows(
        Members members,
        ReadOnlySpan<double> start,
        ReadOnlySpan<double> target,
        double bound,
        double shift
    )
    {
        double inside = Math.Sqrt(bound) * (1 - Certainty) - shift;
        double farthest = 0;
        int known = active.Count;
        for (int i = 0; i < members.Count; i++)
        {
            if (distances[i] < inside)
                continue;
            bool isFirst = double.IsInfinity(distances[i]);
            ReadOnlySpan<double> row = isFirst ? members[i] : members.Rows[members.Ids[i]];
            double measure = Exact.SquaredDistance(row, target);
            if (isFirst)
                distances[i] = Math.Sqrt(measure);
            farthest = double.MaxNative(farthest, measure);

            // Of many rows outside, those near the farthest so far are enough for one round.
            if (measure < bound || (active.Count - known > 64 * columns && measure < 0.9 * farthest))
                continue;
            active.AddRange(row);
            Exact.AddScaled(active.Span[^columns..], -1, start);
        }

        return farthest;
    }

    private ReadOnlySpan<double> Active(int index) => active.Span.Slice(index * columns, columns);

    /// <summary>
    /// Returns a squared radius that no ball around the rows of the last solve can get below: the dual's value.
    /// </summary>
    public double LowerBound()
    {
        Span<double> drift = moves.Resize(columns);
        drift.Clear();
        double total = 0;
        double squares = 0;
        for (int i = 0; i < support.Count; i++)
        {
            total += weights[i];
            squares += weights[i] * Exact.AddOffset(drift, weights[i], Active(support[i]), center);
        }

        return (squares - Exact.Dot(drift, drift) / total) / total;
    }

    /// <summary>
    /// Grows the ball until it holds every active row or the admissions run out, and returns its squared radius.
    /// </summary>
    private double Enclose()
    {
        if (support.Count == 0)
            Admit(0, 1);
        int mostAdmissions = Admissions + AdmissionsPerSupportRow * (columns + 1);
        for (; ; Admissions++)
        {
            double radius = Exact.SquaredDistance(Active(support[0]), center);
            double farthest = radius * (1 + Rounding);
            int outside = -1;
            for (int index = 0; index < active.Count / columns; index++)
            {
                double measure = Exact.SquaredDistance(Active(index), center);
                if (measure > farthest)
                {
                    farthest = measure;
                    outside = index;
                }
            }

            if (outside < 0 || IsWithinBlur(farthest, radius) || Admissions == mostAdmissions)
                return radius;
            Admit(outside, 0);
        }
    }

    /// <summary>
    /// Whether the center's rounding explains a measure beyond the squared radius. The center is rounded by its distance from the
    /// start. Around rows that nearly coincide the ball is so much smaller that a row of its support can seem to lie outside.
    /// </summary>
    private bool IsWithinBlur(double measure, double radius)
    {
        double excess = measure - radius;
        return excess / measure * excess <= 4e-30 * Exact.Dot(center, center);
    }

    /// <summary>
    /// Adds a row to the support, and finds the new center. It moves the weights toward the circumcenter's, and drops each
    /// support row whose weight reaches 0 on the way.
    /// </summary>
    private void Admit(int index, double weight)
    {
        if (support.Count == 0)
            factored = 0;
        support.Add(index);
        weights.Add(weight);
        while (true)
        {
            bool independent = Factor();
            Span<double> move = Direction(independent);
            double stepLength = independent ? 1 : double.PositiveInfinity;
            int blocking = -1;
            for (int i = 0; i < move.Length; i++)
            {
                if (move[i] < 0 && weights[i] / -move[i] <= stepLength)
                {
                    stepLength = weights[i] / -move[i];
                    blocking = i;
                }
            }

            for (int i = 0; i < move.Length; i++)
                weights[i] = Math.Max(0, weights[i] + stepLength * move[i]);
            if (blocking < 0)
                break;
            support.Span[(blocking + 1)..].CopyTo(support.Span[blocking..]);
            weights.Span[(blocking + 1)..].CopyTo(weights.Span[blocking..]);
            support.Resize(support.Count - 1);
            weights.Resize(support.Count);
            factored = Math.Min(factored, Math.Max(0, blocking - 1));
        }

        Active(support[0]).CopyTo(center);
        for (int edge = 0; edge < factored; edge++)
            Exact.AddScaled(center, coordinates[edge], q.Span[(edge * columns)..]);
    }

    /// <summary>Extends the factors edge by edge. Returns false at an edge that depends on those before it.</summary>
    private bool Factor()
    {
        for (; factored < support.Count - 1; factored++)
        {
            Span<double> edge = q.Resize((factored + 1) * columns)[(factored * columns)..];
            Span<double> entries = r.Resize((factored + 1) * (factored + 2) / 2)[(factored * (factored + 1) / 2)..];
            edge.Clear();
            double length = Exact.AddOffset(edge, 1, Active(support[factored + 1]), Active(support[0]));
            double rest = length / 2;
            for (int earlier = 0; earlier < factored; earlier++)
            {
                ReadOnlySpan<double> basis = q.Span.Slice(earlier * columns, columns);
                double share = Exact.Dot(edge, basis);
                entries[earlier] = share;
                Exact.AddScaled(edge, -share, basis);
                rest -= share * coordinates[earlier];
            }

            double height = Exact.Dot(edge, edge);
            if (factored == columns || height <= 1e-20 * length)
                return false;
            height = Math.Sqrt(height);
            entries[factored] = height;
            Exact.Divide(edge, height, edge);
            coordinates.Resize(factored + 1)[factored] = rest / height;
        }

        return true;
    }

    /// <summary>Returns the change of weights that reaches the circumcenter, or that trades others for a dependent row.</summary>
    private Span<double> Direction(bool independent)
    {
        Span<double> move = moves.Resize(support.Count);
        move.Clear();
        if (!independent)
            move[factored + 1] = 1;
        for (int edge = factored - 1; edge >= 0; edge--)
        {
            double rest = independent ? coordinates[edge] : -r[factored * (factored + 1) / 2 + edge];
            for (int later = edge + 1; later < factored; later++)
                rest -= r[later * (later + 1) / 2 + edge] * move[later + 1];
            move[edge + 1] = rest / r[edge * (edge + 1) / 2 + edge];
        }

        for (int i = 1; i < move.Length; i++)
        {
            if (independent)
                move[i] -= weights[i];
            move[0] -= move[i];
        }

        return move;
    }
}
