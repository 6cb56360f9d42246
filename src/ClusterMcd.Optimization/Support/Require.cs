using System.Diagnostics.CodeAnalysis;

namespace ClusterMcd.Optimization.Support;

/// <summary>Argument checks whose messages give the name, the value and the rule.</summary>
internal static class Require
{
    public static void That([DoesNotReturnIf(false)] bool holds, string name, double value, string rule)
    {
        if (!holds)
            throw new ArgumentException(FormattableString.Invariant($"{name} is {value}, but must be {rule}."));
    }

    public static void Finite(ReadOnlySpan<double> values, string name)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
                That(false, $"{name}[{i}]", values[i], "finite");
        }
    }

    public static void Length(int actual, int expected, string name)
    {
        if (actual != expected)
            throw new ArgumentException($"{name} has {actual} entries, but must have {expected}.");
    }
}
