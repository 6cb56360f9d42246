namespace ClusterMcd.Clustering.Objectives.KMedians;

/// <summary>The distinct values of one column that lie near the center, in order, each with the weight of its rows.</summary>
internal sealed class MedianWindow
{
    private readonly Buffer<double> values = new();
    private readonly Buffer<double> weights = new();

    public int Count => values.Count;

    public void Clear()
    {
        values.Clear();
        weights.Clear();
    }

    public void CopyFrom(MedianWindow other)
    {
        other.values.Span.CopyTo(values.Resize(other.Count));
        other.weights.Span.CopyTo(weights.Resize(other.Count));
    }

    /// <summary>Adds without keeping the order. Call <see cref="Sort"/> after the last.</summary>
    public void Append(double value, double weight)
    {
        values.Add(value);
        weights.Add(weight);
    }

    /// <summary>Sorts the values, and merges equal ones.</summary>
    public void Sort()
    {
        values.Span.Sort(weights.Span);
        int distinct = 0;
        for (int i = 0; i < Count; i++)
        {
            if (distinct > 0 && values[distinct - 1] == values[i])
                weights[distinct - 1] += weights[i];
            else
            {
                values[distinct] = values[i];
                weights[distinct++] = weights[i];
            }
        }

        values.Resize(distinct);
        weights.Resize(distinct);
    }

    /// <summary>
    /// Adds a value in its place, or removes it with its weight negated. A value whose rows have all left stays, and does no
    /// harm.
    /// </summary>
    public void Add(double value, double weight)
    {
        int index = values.Span.BinarySearch(value);
        if (index >= 0)
        {
            weights[index] += weight;
            return;
        }

        Append(0, 0);
        values.Span[~index..^1].CopyTo(values.Span[(~index + 1)..]);
        weights.Span[~index..^1].CopyTo(weights.Span[(~index + 1)..]);
        values[~index] = value;
        weights[~index] = weight;
    }

    public double WeightAt(double value)
    {
        int index = values.Span.BinarySearch(value);
        return index >= 0 ? weights[index] : 0;
    }

    /// <summary>
    /// Walks from start toward end. The slope is the gain per unit of length, and each value passed takes twice its weight from
    /// it. The walk stops where the slope is down to <paramref name="flat"/>, or balances the proximal pull ρ|position − start|.
    /// </summary>
    /// <returns>Where it stopped, the gain, and the weight strictly between the start and there.</returns>
    public (double Position, double Gain, double Passed) Walk(double start, double end, double slope, double rho, double flat)
    {
        int sign = end > start ? 1 : -1;
        int found = values.Span.BinarySearch(start);
        double position = start;
        double gain = 0;
        double passed = 0;
        // The first value beyond the start. A failed search gives the complement of the next larger one's index.
        int first;
        if (found >= 0)
            first = found + sign;
        else
            first = sign > 0 ? ~found : ~found - 1;
        for (int i = first; ; i += sign)
        {
            bool inside = i >= 0 && i < Count && sign * values[i] < sign * end;
            double next = inside ? values[i] : end;
            double room = rho > 0 ? Math.Max(0, slope / rho - sign * (position - start)) : double.PositiveInfinity;
            if (room < sign * (next - position))
            {
                next = position + sign * room;
                inside = false;
            }

            gain += slope * sign * (next - position);
            position = next;
            slope -= inside ? 2 * weights[i] : 0;
            if (!inside || slope <= flat)
                return (position, gain, passed);
            passed += weights[i];
        }
    }
}
