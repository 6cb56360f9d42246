using System.Runtime.CompilerServices;

namespace ClusterMcd.Optimization.Support;

/// <summary>An immutable vector as its entries that may not be 0, by rising index.</summary>
internal sealed class Sparse(int[] indices, double[] values)
{
    public int[] Indices { get; } = indices;

    public double[] Values { get; } = values;

    public int First { get; } = indices.Length > 0 ? indices[0] : int.MaxValue;

    public int Last { get; } = indices.Length > 0 ? indices[^1] : -1;

    public double Norm => Dense.Norm(Values);

    private bool IsUnbroken => Last - First + 1 == Values.Length;

    public static Sparse Of(double[] dense) => new([.. Enumerable.Range(0, dense.Length)], dense);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Dot(ReadOnlySpan<double> dense)
    {
        if (Values.Length > 8 && IsUnbroken)
            return Dense.Dot(Values, dense[First..]);
        double sum = 0;
        for (int i = 0; i < Values.Length; i++)
            sum += Values[i] * dense[Indices[i]];
        return sum;
    }

    public bool IsNegationOf(Sparse other)
    {
        if (Values.Length != other.Values.Length)
            return false;
        for (int i = 0; i < Values.Length; i++)
        {
            if (Indices[i] != other.Indices[i] || Values[i] != -other.Values[i])
                return false;
        }

        return true;
    }

    /// <summary>The size of the terms of <see cref="Dot"/>, which sets its rounding error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double AbsoluteDot(ReadOnlySpan<double> dense)
    {
        double sum = 0;
        for (int i = 0; i < Values.Length; i++)
            sum += Math.Abs(Values[i] * dense[Indices[i]]);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Span<double> dense, double factor)
    {
        if (Values.Length > 8 && IsUnbroken)
        {
            Dense.Add(dense[First..], factor, Values);
            return;
        }

        for (int i = 0; i < Values.Length; i++)
            dense[Indices[i]] += factor * Values[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Sparse Minus(Sparse other)
    {
        int[] indices = new int[Values.Length + other.Values.Length];
        double[] values = new double[indices.Length];
        int count = 0;
        int mine = 0;
        int theirs = 0;
        while (mine < Values.Length || theirs < other.Values.Length)
        {
            int left = mine < Values.Length ? Indices[mine] : int.MaxValue;
            int right = theirs < other.Values.Length ? other.Indices[theirs] : int.MaxValue;
            indices[count] = Math.Min(left, right);
            if (left <= right)
                values[count] = Values[mine++];
            if (right <= left)
                values[count] -= other.Values[theirs++];
            count++;
        }

        return new(indices[..count], values[..count]);
    }
}
