namespace Farkas.Options;

internal sealed record InteriorPointOptions;
