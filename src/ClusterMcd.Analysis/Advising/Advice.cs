namespace ClusterMcd.Analysis.Advising;

/// <param name="Finding">What is amiss, in whole sentences.</param>
/// <param name="Flags">The arguments that would mend it. None if only the user can tell what is wanted, or has said so.</param>
public sealed record Advice(string Finding, string[] Flags)
{
    public string Text => Flags.Length == 0 ? Finding : $"{Finding} Give {Tables.Text.ForShell(Flags)}";
}
