namespace ClusterMcd.Optimization.Descent;

/// <summary>Minimizes over [0, α*]: samples the line, then narrows the best sample's bracket by golden sections.</summary>
/// <param name="gridPoints">The samples up to α = 2 on a line that may rise before it falls.</param>
/// <param name="relativeWidth">The bracket at which to stop.</param>
/// <param name="shortestJump">The shortest step to try on such a line, when its model promises nothing.</param>
internal sealed class LineMinimization(int gridPoints, double relativeWidth, double shortestJump) : IStepRule
{
    private const double GridEnd = 2;
    private const double FarthestBlindSample = 64;
    private const double Shortest = 1e-300;
    private const double Longest = 1e200;
    private const double GoldenSection = 0.3819660112501051;

    /// <summary>A bracket needs about 30, unless its lengths are so small that they can no longer be told apart.</summary>
    private const int MostSections = 200;

    public static LineMinimization Fine { get; } = new(16, 1e-6, 1.0 / 1024);

    /// <summary>For an inner product that adapts. Its unit step is about right, and the next one corrects what is left.</summary>
    public static LineMinimization Coarse { get; } = new(4, 0.05, 0.25);

    public LineStep Choose(IVertexFamily family, int vertex, Direction direction, double maxLength)
    {
        List<double> lengths = [0];
        LineStep best = default;
        double change = 0;

        bool Improves(double length)
        {
            lengths.Add(length);
            change = family.ChangeAlong(vertex, length);
            if (!(change < best.Change))
                return false;
            best = new(length, change);
            return true;
        }

        // The unit step comes first: the quadratic rate rests on it, so it wins ties.
        double unit = Math.Min(1, maxLength);
        Improves(unit);
        bool flat = change == 0;

        // From a vertex with b > 0 the function may rise before it falls, so a rise is no reason to stop looking.
        bool mayRise = direction.Offset > 0;
        if (mayRise)
        {
            for (int point = 1; point <= gridPoints; point++)
                Improves(Math.Min(GridEnd, maxLength) * point / gridPoints);
        }

        for (double length = unit; length < Math.Min(maxLength, Longest) && double.IsFinite(best.Change);)
        {
            // No change at all means that the steps are still too short to tell.
            if (best.Length < length && !flat && !(mayRise && length < FarthestBlindSample))
                break;
            length = Math.Min((flat ? 8 : 2) * length, maxLength);
            Improves(length);
            flat &= change == 0;
        }

        // An active vertex descends for small steps, and one with a tiny b does soon after.
        double shortest = mayRise && direction.ModelValue >= 0 ? unit * shortestJump : Shortest;
        for (double length = unit / 2; length > shortest; length /= 2)
        {
            if (!Improves(length) && (best.Length > length || (change == 0 && length < 1e-9)))
                break;
        }

        if (best.Length == 0 || !double.IsFinite(best.Change))
            return best;

        double low = lengths.Where(length => length < best.Length).Max();
        double high = lengths.Where(length => length > best.Length).DefaultIfEmpty(best.Length).Min();
        for (int section = 0; section < MostSections && high - low > relativeWidth * best.Length; section++)
        {
            double middle = best.Length;
            bool upward = high - middle > middle - low;
            double probe = middle + GoldenSection * ((upward ? high : low) - middle);

            // The worse of the two inner points becomes an end of the bracket.
            double worse = Improves(probe) ? middle : probe;
            if (worse < best.Length)
                low = worse;
            else
                high = worse;
        }

        return best;
    }
}
